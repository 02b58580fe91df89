//! A program's machine and memory in terms of its sizes: what `Layout` is for numbers.

use super::domain::Domain;
use super::poly::{Poly, number};
use super::sums::Cost;
use super::value::Value;
use super::{Obstacle, Size};
use crate::base::Span;
use crate::lang::ir::{Binary, Fact};
use crate::lang::{Extent, Program};
use crate::machine::{Arrangement, Control, Price, Wiring};

pub struct Machine<'a> {
    program: &'a Program,
    sizes: Vec<Poly>,
    pub processors: Poly,
    rows: Poly,
    columns: Poly,
}

impl<'a> Machine<'a> {
    pub fn new(program: &'a Program, sizes: &[Size], domain: &mut Domain) -> Result<Self, Obstacle> {
        let size = |size: &Size| match *size {
            Size::Variable(index) => domain.size(index),
            Size::Fixed(value) => value.into(),
        };
        let sizes = sizes.iter().map(size).collect();
        let mut machine = Machine { program, sizes, processors: 1.into(), rows: 1.into(), columns: 1.into() };
        let model = program.model();
        if model.control == Control::Sequential {
            return Ok(machine);
        }
        let asked = |extent: &Extent, domain: &mut Domain| {
            let asked = machine.extent(extent, domain);
            asked.known().filter(|asked| domain.is_at_least(asked, 1)).cloned().ok_or(Obstacle::Machine)
        };
        // 2^k, for the least k at which base^k is enough.
        let rounded = |base, domain: &mut Domain| {
            let asked = asked(&program.processors, domain)?;
            let bits = domain.powers_below(base, &asked);
            domain.shift_left(&1.into(), &bits).ok_or(Obstacle::Machine)
        };
        (machine.rows, machine.columns) = match (model.arrangement, &program.shape) {
            (Arrangement::Rectangle, Some([rows, columns])) => (asked(rows, domain)?, asked(columns, domain)?),
            (Arrangement::Row | Arrangement::Rectangle, _) => (1.into(), asked(&program.processors, domain)?),
            (Arrangement::Cube, _) => (1.into(), rounded(2, domain)?),
            (Arrangement::Square, _) => {
                let side = rounded(4, domain)?;
                (side.clone(), side)
            }
        };
        machine.processors = machine.rows.times(&machine.columns);
        Ok(machine)
    }

    pub fn fact(&self, fact: Fact, domain: &mut Domain) -> Value {
        match fact {
            Fact::Size(index) => self.sizes[index].clone().into(),
            Fact::Processors => self.processors.clone().into(),
            Fact::Side => self.columns.clone().into(),
            Fact::Length(array) => self.extent(&self.program.arrays[array].length, domain),
            Fact::Seed => Value::unknown(),
        }
    }

    fn extent(&self, extent: &Extent, domain: &mut Domain) -> Value {
        match extent {
            Extent::Const(value) => (*value).into(),
            Extent::Fact(fact) => self.fact(*fact, domain),
            Extent::Unary(op, a) => {
                let a = self.extent(a, domain);
                domain.unary(*op, &a)
            }
            Extent::Binary(op, a, b) => {
                let (a, b) = (self.extent(a, domain), self.extent(b, domain));
                domain.binary(*op, &a, &b, 0, Span::default())
            }
        }
    }

    /// How many processors have no neighbour over one of the model's links.
    pub fn edge(&self, link: usize) -> Poly {
        match self.program.model().links[link].wiring {
            Wiring::Shift(side) if side.is_row() => self.columns.clone(),
            Wiring::Shift(_) => self.rows.clone(),
            Wiring::Rotation(_) | Wiring::Exchange => Poly::default(),
        }
    }

    /// The words of the arrays that the program names.
    pub fn space(&self, domain: &mut Domain) -> Result<Poly, Obstacle> {
        let mut words = Poly::default();
        for array in self.program.phases[0].arrays.iter().map(|array| &self.program.arrays[*array]) {
            let length = self.extent(&array.length, domain);
            words.add(
                &length.known().ok_or(Obstacle::Outside(array.span))?.scaled(&number(array.element.words() as i64)),
            );
        }
        Ok(words)
    }

    /// The steps of something that involves `extent` processors, which are at most all.
    pub fn price(&self, price: Option<Price>, extent: Option<&Poly>, domain: &mut Domain) -> Cost {
        let Some(extent) = extent else {
            return Cost::at_most(self.price(price, Some(&self.processors), domain).upper);
        };
        match price {
            None => Cost::zero(),
            Some(Price::Step) => Cost::exactly(1.into()),
            Some(Price::Tree) => Cost::exactly(domain.log2(extent)),
            Some(Price::AlongRow) => Cost::exactly(domain.clipped(&extent.shifted(-1))),
            Some(Price::EveryProcessor) => Cost::exactly(domain.clipped(extent)),
            // Only a line has `within`, so these two are always for the whole machine.
            Some(Price::AcrossGrid) => Cost::exactly(self.rows.plus(&self.columns).shifted(-2)),
            Some(Price::AroundGrid) => {
                let mut half = |length: &Poly| {
                    let half = domain.binary(Binary::Div, &length.clone().into(), &2.into(), 0, Span::default());
                    half.known().map_or(Cost::at_most(Some(length.clone())), |half| Cost::exactly(half.clone()))
                };
                let mut cost = half(&self.rows);
                cost.add(&half(&self.columns));
                cost
            }
        }
    }
}
