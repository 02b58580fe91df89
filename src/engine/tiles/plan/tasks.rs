//! From operations on placed values to tasks on locations.

use rustc_hash::FxHashMap;

use super::graph::{Graph, Source, Value};
use super::piece::{Home, Kernel, Location, Piece, Task};
use super::placement::Place;

struct Locator<'a> {
    piece: &'a mut Piece,
    of_home: FxHashMap<Home, Location>,
    looked_up: usize,
}

impl Locator<'_> {
    fn fresh(&mut self) -> Location {
        self.looked_up += 1;
        Location::looked_up(self.looked_up - 1)
    }

    fn of_place(&mut self, place: Place) -> Location {
        match place {
            Place::Words(nth) => Location::words(nth),
            Place::Flags(nth) => Location::flags(nth),
            Place::Home(home) => self.of_home.get(&home).copied().unwrap_or_else(|| {
                let location = self.fresh();
                self.of_home.insert(home, location);
                self.piece.homes.push((location, home));
                location
            }),
        }
    }

    fn of_source(&mut self, source: Source) -> Location {
        let location = if let Source::Home(home) = source { self.of_place(Place::Home(home)) } else { self.fresh() };
        match source {
            Source::Constant(nth) => self.piece.constants.push((location, nth)),
            Source::Scalar(scalar) => self.piece.repeated.push((location, scalar)),
            Source::Home(_) => {}
        }
        location
    }
}

/// Gives the piece its tasks.
pub fn fill_in(piece: &mut Piece, graph: &Graph, places: &[Option<Place>]) {
    let mut locator = Locator { piece, of_home: FxHashMap::default(), looked_up: 0 };
    let mut found = vec![Location::EVERYONE; places.len()];
    graph.sources.iter().for_each(|&(value, source)| found[value as usize] = locator.of_source(source));
    for operation in &graph.operations {
        for &value in &operation.outputs {
            found[value as usize] = locator.of_place(places[value as usize].expect("every output has a place"));
        }
        let nth =
            |values: &[Value], nth: usize| values.get(nth).map_or(Location::EVERYONE, |value| found[*value as usize]);
        let (kernel, mask, out) = (operation.kernel, found[operation.mask as usize], nth(&operation.outputs, 0));
        let mut inputs = std::array::from_fn(|input| nth(&operation.inputs, input));
        if let Kernel::Wide(wide) = kernel {
            let wide = &mut locator.piece.wides[wide];
            let values = operation.outputs.iter().chain(&operation.inputs);
            let locations = wide.out.iter_mut().chain(&mut wide.a).chain(&mut wide.b);
            locations.zip(values).for_each(|(location, value)| *location = found[*value as usize]);
        } else if kernel.may_leave_result() && matches!(places[operation.outputs[0] as usize], Some(Place::Words(_))) {
            inputs[2] = locator.fresh();
            found[operation.outputs[0] as usize] = inputs[2];
        }
        locator.piece.tasks.push(Task { kernel, mask, out, inputs });
    }
    let most = locator.looked_up.max(piece.scratch_words).max(piece.scratch_flags);
    piece.locations = Location::words(most).0 as usize;
}
