//! Rebuilds when an embedded program changes.

fn main() {
    println!("cargo::rerun-if-changed=programs");
}
