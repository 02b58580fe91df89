//! Where each value of a piece lies: in its register's home if that is free, and else in scratch.

use rustc_hash::FxHashMap;
use smallvec::smallvec;

use super::Homes;
use super::graph::{About, EVERYONE, Graph, Operation, Value};
use super::piece::{Home, Kernel, Piece};
use crate::lang::ir::Binary;

const END: usize = usize::MAX;

#[derive(Clone, Copy, PartialEq)]
pub enum Place {
    Words(usize),
    Flags(usize),
    Home(Home),
}

struct Placer<'a> {
    piece: &'a mut Piece,
    graph: &'a mut Graph,
    places: Vec<Option<Place>>,
    /// For each value, the position of the last operation that needs it.
    last_use: Vec<usize>,
    /// Scratch that is free again, words and flags, the latest last since it is still in the cache.
    free: [Vec<usize>; 2],
}

/// The place of each value that has one. `results` are the registers that must hold a value afterwards.
pub fn place(piece: &mut Piece, graph: &mut Graph, results: &[(Home, Value)], homes: &mut Homes) -> Vec<Option<Place>> {
    let places = graph.about.iter().map(|about| about.entry.map(Place::Home)).collect();
    let mut last_use = vec![0; graph.about.len()];
    for (position, operation) in graph.operations.iter().enumerate() {
        let touched = operation.inputs.iter().chain([&operation.mask]).chain(&operation.outputs);
        touched.for_each(|value| last_use[*value as usize] = position);
    }
    // The first flags are everyone's.
    piece.scratch_flags = 1;
    let mut placer = Placer { piece, graph, places, last_use, free: Default::default() };
    let targets = placer.targets(results, homes);
    placer.place_outputs(&targets, homes);
    placer.fuse();
    placer.bring_home(results.iter().map(|(home, value)| (targets[home], *value)).collect());
    placer.places
}

impl Placer<'_> {
    /// For each result's register, the home that it is written to.
    fn targets(&mut self, results: &[(Home, Value)], homes: &mut Homes) -> FxHashMap<Home, Home> {
        let (mut targets, mut spares) = (FxHashMap::default(), [0; 2]);
        for &(home, value) in results {
            self.last_use[value as usize] = END;
            self.graph.about[value as usize].wish = Some(home);
            let mut target = home;
            if self.piece.linked.contains(&home) && self.graph.about[value as usize].entry != Some(home) {
                let is_flag = homes.is_flag[home];
                target = homes.spare(is_flag, spares[usize::from(is_flag)]);
                spares[usize::from(is_flag)] += 1;
                self.piece.swaps.push((home, target));
            }
            targets.insert(home, target);
        }
        targets
    }

    /// For each home whose old words are needed, the position of the last operation that needs them.
    fn busy_until(&self) -> FxHashMap<Home, usize> {
        let entries =
            self.graph.about.iter().zip(&self.last_use).filter_map(|(about, last)| Some((about.entry?, *last)));
        let mut busy_until: FxHashMap<Home, usize> = entries.collect();
        for (position, operation) in self.graph.operations.iter().enumerate() {
            let (Kernel::Pick(table) | Kernel::Put(table)) = operation.kernel else { continue };
            for home in self.piece.tables[table].iter().filter_map(|element| element.home()) {
                let until = busy_until.entry(home).or_default();
                *until = position.max(*until);
            }
        }
        busy_until
    }

    fn place_outputs(&mut self, targets: &FxHashMap<Home, Home>, homes: &Homes) {
        let (mut busy_until, operations) = (self.busy_until(), std::mem::take(&mut self.graph.operations));
        for (position, operation) in operations.iter().enumerate() {
            // Every kernel reads a processor's inputs before it writes its outputs.
            self.release_after(position, operation.inputs.iter().chain([&operation.mask]));
            for &value in &operation.outputs {
                let About { wish, is_flag, .. } = self.graph.about[value as usize];
                let is_free = |home: &Home| {
                    homes.is_flag[*home] == is_flag && busy_until.get(home).is_none_or(|it| *it <= position)
                };
                let home = wish.and_then(|wish| targets.get(&wish).copied()).filter(is_free);
                busy_until.extend(home.map(|home| (home, self.last_use[value as usize].max(position + 1))));
                self.places[value as usize] = Some(home.map_or_else(|| self.scratch(is_flag), Place::Home));
            }
            self.release_after(position, &operation.outputs);
        }
        self.graph.operations = operations;
    }

    fn scratch(&mut self, is_flag: bool) -> Place {
        let count = if is_flag { &mut self.piece.scratch_flags } else { &mut self.piece.scratch_words };
        let index = self.free[usize::from(is_flag)].pop().unwrap_or_else(|| std::mem::replace(count, *count + 1));
        if is_flag { Place::Flags(index) } else { Place::Words(index) }
    }

    /// Frees the scratch of those values that nothing needs after `position`.
    fn release_after<'v>(&mut self, position: usize, values: impl IntoIterator<Item = &'v Value>) {
        for value in values.into_iter().filter(|value| self.last_use[**value as usize] == position) {
            let (free, index) = match self.places[*value as usize] {
                Some(Place::Words(index)) => (&mut self.free[0], index),
                Some(Place::Flags(index)) => (&mut self.free[1], index),
                _ => continue,
            };
            if !free.contains(&index) {
                free.push(index);
            }
        }
    }

    /// Joins an operator and what follows it: the selection that leaves idle processors their `x` in `x = x op y`, or `&` with
    /// a uniform value, which is the kind that has no place.
    fn fuse(&mut self) {
        let (mut joined, mut is_movable) = (Vec::<Operation>::new(), vec![false; self.places.len()]);
        for (position, operation) in std::mem::take(&mut self.graph.operations).into_iter().enumerate() {
            let place = |value: Value| self.places[value as usize];
            for &value in &operation.outputs {
                is_movable[value as usize] =
                    operation.kernel.may_leave_result() && !matches!(place(value), Some(Place::Home(_)));
            }
            if let (Kernel::Select, EVERYONE, &[cond, new, old]) =
                (operation.kernel, operation.mask, &operation.inputs[..])
                && let Some(before) = joined.last_mut()
                && let Kernel::Binary(op) = before.kernel
                && (before.mask, before.outputs[0], self.last_use[new as usize]) == (cond, new, position)
                && place(old) == place(operation.outputs[0])
                && old != new
                && !is_movable[old as usize]
            {
                (before.kernel, before.outputs) = (Kernel::Update(op), operation.outputs);
            } else if let (Kernel::Binary(Binary::And), &[whole, bits]) = (operation.kernel, &operation.inputs[..])
                && let Some(before) = joined.last_mut()
                && let Kernel::Binary(op) = before.kernel
                && (before.mask, before.outputs[0], self.last_use[whole as usize]) == (operation.mask, whole, position)
                && place(bits).is_none()
            {
                before.inputs.push(bits);
                (before.kernel, before.outputs) = (Kernel::Cut(op), operation.outputs);
            } else {
                joined.push(operation);
            }
        }
        self.graph.operations = joined;
    }

    fn copy(&mut self, value: Value, to: Place) -> Value {
        let (is_flag, copy) = (self.graph.about[value as usize].is_flag, self.places.len() as Value);
        self.graph.about.push(About { is_flag, ..About::default() });
        self.places.push(Some(to));
        let (kernel, inputs) = match is_flag {
            true => (Kernel::Logic(Binary::Or), smallvec![value, value]),
            false => (Kernel::Copy, smallvec![value]),
        };
        self.graph.operations.push(Operation { kernel, mask: EVERYONE, inputs, outputs: smallvec![copy] });
        copy
    }

    /// Copies the results that are not yet in place. One that lies in another's target is saved first.
    fn bring_home(&mut self, mut moves: Vec<(Home, Value)>) {
        moves.retain(|(home, value)| self.places[*value as usize] != Some(Place::Home(*home)));
        let overwritten: Vec<Option<Place>> = moves.iter().map(|(home, _)| Some(Place::Home(*home))).collect();
        for (position, (_, value)) in moves.iter_mut().enumerate() {
            if overwritten[..position].contains(&self.places[*value as usize]) {
                let scratch = self.scratch(self.graph.about[*value as usize].is_flag);
                *value = self.copy(*value, scratch);
            }
        }
        moves.into_iter().for_each(|(home, value)| _ = self.copy(value, Place::Home(home)));
    }
}
