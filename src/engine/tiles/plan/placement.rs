//! Where each value of a piece lies: in its register's home if that is free, and else in scratch.

use std::collections::HashMap;

use smallvec::smallvec;

use super::Homes;
use super::draft::About;
use super::piece::{EVERYONE, Home, Kernel, Piece, Place, Task, Value};
use crate::lang::ir::Binary;

const END: usize = usize::MAX;

struct Placer {
    piece: Piece,
    about: Vec<About>,
    places: Vec<Option<Place>>,
    /// Scratch that is free again, words and flags, the latest last since it is still in the cache.
    free: [Vec<usize>; 2],
}

/// `results` are the registers that must hold a value afterwards, and `linked` those that links read.
pub fn place(piece: Piece, about: Vec<About>, results: &[(Home, Value)], linked: &[Home], homes: &mut Homes) -> Piece {
    let places = about.iter().map(|about| about.entry.map(Place::Home)).collect();
    let mut placer = Placer { piece, about, places, free: Default::default() };
    let mut last_use = vec![0; placer.about.len()];
    for (position, task) in placer.piece.tasks.iter().enumerate() {
        let touched = task.inputs.iter().chain([&task.mask]).chain(task.outputs.iter().map(|(value, _)| value));
        touched.for_each(|value| last_use[*value as usize] = position);
    }

    // Each result's register, and the home that it is written to.
    let (mut targets, mut spares) = (HashMap::new(), [0; 2]);
    for &(home, value) in results {
        last_use[value as usize] = END;
        placer.about[value as usize].wish = Some(home);
        let mut target = home;
        if linked.contains(&home) && placer.about[value as usize].entry != Some(home) {
            let is_flag = homes.is_flag[home];
            target = homes.spare(is_flag, spares[usize::from(is_flag)]);
            spares[usize::from(is_flag)] += 1;
            placer.piece.swaps.push((home, target));
        }
        targets.insert(home, target);
    }
    let entries = placer.about.iter().zip(&last_use).filter_map(|(about, last)| Some((about.entry?, *last)));
    let mut busy_until: HashMap<Home, usize> = entries.collect();

    let mut tasks = std::mem::take(&mut placer.piece.tasks);
    for (position, task) in tasks.iter_mut().enumerate() {
        // Every kernel reads a processor's inputs before it writes its outputs.
        for value in task.inputs.iter().chain([&task.mask]).filter(|value| last_use[**value as usize] == position) {
            placer.release(*value);
        }
        for (value, place) in &mut task.outputs {
            let About { wish, is_flag, .. } = placer.about[*value as usize];
            let is_free =
                |home: &Home| homes.is_flag[*home] == is_flag && busy_until.get(home).is_none_or(|it| *it <= position);
            let home = wish.and_then(|wish| targets.get(&wish).copied()).filter(is_free);
            busy_until.extend(home.map(|home| (home, last_use[*value as usize].max(position + 1))));
            *place = home.map_or_else(|| placer.scratch(is_flag), Place::Home);
            placer.places[*value as usize] = Some(*place);
        }
        for (value, _) in task.outputs.iter().filter(|(value, _)| last_use[*value as usize] == position) {
            placer.release(*value);
        }
    }
    placer.piece.tasks = tasks;
    placer.bring_home(results.iter().map(|(home, value)| (targets[home], *value)).collect());
    Piece { values: placer.about.len(), ..placer.piece }
}

impl Placer {
    fn scratch(&mut self, is_flag: bool) -> Place {
        let count = if is_flag { &mut self.piece.scratch_flags } else { &mut self.piece.scratch_words };
        let index = self.free[usize::from(is_flag)].pop().unwrap_or_else(|| std::mem::replace(count, *count + 1));
        if is_flag { Place::Flags(index) } else { Place::Words(index) }
    }

    fn release(&mut self, value: Value) {
        match self.places[value as usize].take() {
            Some(Place::Words(index)) => self.free[0].push(index),
            Some(Place::Flags(index)) => self.free[1].push(index),
            _ => {}
        }
    }

    fn copy(&mut self, value: Value, to: Place) -> Value {
        let (about, copy) = (self.about[value as usize], self.about.len() as Value);
        self.about.push(about);
        self.places.push(Some(to));
        let (kernel, inputs) = match about.is_flag {
            true => (Kernel::Logic(Binary::Or), smallvec![value, value]),
            false => (Kernel::Copy, smallvec![value]),
        };
        self.piece.tasks.push(Task { kernel, mask: EVERYONE, inputs, outputs: smallvec![(copy, to)] });
        copy
    }

    /// Copies the results that are not yet in place. One that lies in another's target is saved first.
    fn bring_home(&mut self, mut moves: Vec<(Home, Value)>) {
        moves.retain(|(home, value)| self.places[*value as usize] != Some(Place::Home(*home)));
        let overwritten: Vec<Option<Place>> = moves.iter().map(|(home, _)| Some(Place::Home(*home))).collect();
        for (position, (_, value)) in moves.iter_mut().enumerate() {
            if overwritten[..position].contains(&self.places[*value as usize]) {
                let scratch = self.scratch(self.about[*value as usize].is_flag);
                *value = self.copy(*value, scratch);
            }
        }
        moves.into_iter().for_each(|(home, value)| _ = self.copy(value, Place::Home(home)));
    }
}
