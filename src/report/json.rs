//! JSON whose whole numbers have any length.
//!
//! A `serde_json::Value` holds 64 bits, and a count can have more. That crate's `arbitrary_precision` would mend it,
//! but would also change how numbers are read in every program that uses this library.

use std::fmt::{self, Display, Formatter};

use num_bigint::BigInt;
use serde_json::Value;

/// Prints as JSON.
#[derive(Clone, Debug)]
pub enum Json {
    Value(Value),
    Whole(BigInt),
    List(Vec<Json>),
    Object(Object),
}

/// Keys and their values, in the order in which they were added.
#[derive(Clone, Debug, Default)]
pub struct Object(pub Vec<(String, Json)>);

impl Json {
    pub fn whole(number: impl Into<BigInt>) -> Json {
        Json::Whole(number.into())
    }
}

impl Object {
    /// The keys of `json!({ ... })`.
    pub fn of(value: Value) -> Object {
        let Value::Object(map) = value else { unreachable!("callers spell an object out") };
        Object(map.into_iter().map(|(key, value)| (key, value.into())).collect())
    }

    pub fn get(&self, key: &str) -> Option<&Json> {
        self.0.iter().find(|(own, _)| own == key).map(|(_, value)| value)
    }

    /// Adds a key, or replaces its value.
    pub fn insert(&mut self, key: &str, value: impl Into<Json>) {
        match self.0.iter_mut().find(|(own, _)| own == key) {
            Some((_, old)) => *old = value.into(),
            None => self.0.push((key.to_owned(), value.into())),
        }
    }

    pub fn with(mut self, key: &str, value: impl Into<Json>) -> Object {
        self.insert(key, value);
        self
    }

    pub fn append(&mut self, other: Object) {
        other.0.into_iter().for_each(|(key, value)| self.insert(&key, value));
    }
}

impl From<Value> for Json {
    fn from(value: Value) -> Json {
        Json::Value(value)
    }
}

impl From<Object> for Json {
    fn from(object: Object) -> Json {
        Json::Object(object)
    }
}

impl<T: Into<Json>> FromIterator<T> for Json {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Json {
        Json::List(items.into_iter().map(Into::into).collect())
    }
}

impl Display for Json {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Json::Value(value) => write!(f, "{value}"),
            Json::Whole(number) => write!(f, "{number}"),
            Json::Object(object) => write!(f, "{object}"),
            Json::List(items) => {
                f.write_str("[")?;
                for (index, item) in items.iter().enumerate() {
                    write!(f, "{}{item}", if index == 0 { "" } else { "," })?;
                }
                f.write_str("]")
            }
        }
    }
}

impl Display for Object {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("{")?;
        for (index, (key, value)) in self.0.iter().enumerate() {
            write!(f, "{}{}:{value}", if index == 0 { "" } else { "," }, Value::from(key.as_str()))?;
        }
        f.write_str("}")
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn a_number_above_64_bits_keeps_every_digit() {
        let steps = Json::from_iter([Json::whole(u128::MAX), Json::whole(-1)]);
        let object = Object::of(json!({ "a\"b": "\n", "steps": null })).with("steps", steps);
        assert_eq!(object.to_string(), r#"{"a\"b":"\n","steps":[340282366920938463463374607431768211455,-1]}"#);
    }

    #[test]
    fn arbitrary_precision_is_off() {
        assert_eq!(serde_json::from_str::<Value>("1.50").unwrap(), json!(1.5));
    }
}
