//! The machine's memory and its port, which all engines share.

use std::ops::{Deref, DerefMut};

use super::cause::Cause;
use super::limits::POINT_TO_COUNT;
use super::observer::Cell;
use super::{Simulation, Stop};
use crate::base::{Error, host};
use crate::lang::{Layout, Outputs, Program, Role, Streams};

/// Zeroed storage, or a refusal if the host has none. Pages that are never touched cost nothing.
pub fn zeroed<T: bytemuck::Zeroable>(length: usize) -> Result<Vec<T>, Stop> {
    let refusal = |()| Error::refused(format!("the host has too little memory for this run; {POINT_TO_COUNT}"));
    let mut storage = host::ask(|| bytemuck::allocation::try_zeroed_vec(length)).map_err(refusal)?;
    ask_for_huge_pages(&mut storage);
    Ok(storage)
}

/// Large pages save most page faults, and most misses of scattered accesses in the address cache.
#[cfg(target_os = "linux")]
fn ask_for_huge_pages<T>(storage: &mut [T]) {
    const HUGE_PAGE: usize = 2 << 20;
    let start = storage.as_mut_ptr().cast::<u8>();
    let skipped = start.align_offset(HUGE_PAGE);
    let length = size_of_val(storage).saturating_sub(skipped) / HUGE_PAGE * HUGE_PAGE;
    if length > 0 {
        // SAFETY: the range lies within `storage`, and this advice changes no contents.
        unsafe { libc::madvise(start.add(skipped).cast(), length, libc::MADV_HUGEPAGE) };
    }
}

#[cfg(not(target_os = "linux"))]
fn ask_for_huge_pages<T>(_: &mut [T]) {}

/// Zeroed words that start at the edge of a cache line, so that no vector of them straddles two.
pub struct Aligned {
    storage: Vec<i64>,
    start: usize,
}

impl Aligned {
    pub fn new(length: usize) -> Result<Self, Stop> {
        const LINE_WORDS: usize = 8;
        let mut storage = zeroed::<i64>(length + LINE_WORDS)?;
        let start = storage.as_ptr().align_offset(size_of::<[i64; LINE_WORDS]>()).min(LINE_WORDS);
        storage.truncate(start + length);
        Ok(Aligned { storage, start })
    }
}

impl Deref for Aligned {
    type Target = [i64];

    fn deref(&self) -> &[i64] {
        &self.storage[self.start..]
    }
}

impl DerefMut for Aligned {
    fn deref_mut(&mut self) -> &mut [i64] {
        &mut self.storage[self.start..]
    }
}

/// One array.
pub struct Bank {
    /// Empty if the run does not need the array.
    pub words: Aligned,
    pub length: usize,
    pub width: usize,
    /// In lock step, neighbours read the same field of neighbouring elements, so each field lies in
    /// one piece. Otherwise each element does.
    by_field: bool,
    /// The step at which each element passed the port.
    passed: Vec<u64>,
    pub streams: Streams,
    next_in_stream: Vec<usize>,
}

pub struct Memory {
    pub banks: Vec<Bank>,
}

impl Bank {
    fn position(&self, index: usize, word: usize) -> usize {
        if self.by_field { word * self.length + index } else { index * self.width + word }
    }

    fn elements(self, count: usize) -> Vec<i64> {
        if self.by_field && self.width > 1 {
            return (0..count * self.width)
                .map(|i| self.words[self.position(i / self.width, i % self.width)])
                .collect();
        }
        let Aligned { mut storage, start } = self.words;
        storage.truncate(start + count * self.width);
        storage.drain(..start);
        storage
    }
}

impl Memory {
    pub fn new(simulation: &Simulation<'_>) -> Result<Memory, Stop> {
        let Simulation { program, layout, input, needed_arrays, .. } = simulation;
        if let Some(name) = input.arrays.keys().find(|name| program.array(name, Role::Input).is_none()) {
            return Err(Error::input(format!("the program has no input `{name}`")).into());
        }
        let mut banks = Vec::new();
        for ((array, &length), &is_needed) in program.arrays.iter().zip(&layout.lengths).zip(*needed_arrays) {
            let (length, width) = (length as usize, array.element.words());
            let (words, by_field) =
                (Aligned::new(if is_needed { length * width } else { 0 })?, program.model().in_lock_step());
            let streams = Streams::new(program, layout, banks.len());
            let mut bank = Bank {
                words,
                length,
                width,
                by_field,
                passed: Vec::new(),
                streams,
                next_in_stream: vec![0; streams.count],
            };
            if let Some(given) = input.arrays.get(&array.name).filter(|_| array.role == Role::Input) {
                if given.len() != length * width {
                    let (name, wanted, given) = (&array.name, length * width, given.len());
                    let message = format!("the input `{name}` holds {wanted} words, but {given} were given");
                    return Err(Error::input(message).into());
                }
                for (word, is_bool) in array.element.bool_words().into_iter().enumerate().filter(|_| is_needed) {
                    for (index, element) in given.chunks_exact(width).enumerate() {
                        let position = bank.position(index, word);
                        bank.words[position] = if is_bool { i64::from(element[word] != 0) } else { element[word] };
                    }
                }
            }
            banks.push(bank);
        }
        Ok(Memory { banks })
    }

    pub fn cell(&self, array: usize, index: i64, word: i64) -> Result<Cell, Cause> {
        let inside = usize::try_from(index).is_ok_and(|index| index < self.banks[array].length);
        inside.then_some(Cell { array, index: index as u64, word: word as usize }).ok_or(Cause::Index { array, index })
    }

    pub fn word(&mut self, cell: Cell) -> &mut i64 {
        let bank = &mut self.banks[cell.array];
        let position = bank.position(cell.index as usize, cell.word);
        &mut bank.words[position]
    }

    /// A word for `print`, which may name an array that the run does not hold because nothing else names it.
    pub fn peek(&self, simulation: &Simulation<'_>, Cell { array, index, word }: Cell) -> i64 {
        let (bank, declared) = (&self.banks[array], &simulation.program.arrays[array]);
        if simulation.needed_arrays[array] {
            return bank.words[bank.position(index as usize, word)];
        }
        let given = simulation.input.arrays.get(&declared.name).filter(|_| declared.role == Role::Input);
        given.map_or(0, |words| words[index as usize * bank.width + word])
    }

    /// The word of `processor`'s stream that passes in `step`. An element's last word moves the stream on.
    pub fn at_port(
        &mut self,
        array: usize,
        word: usize,
        taken: bool,
        step: u64,
        processor: usize,
    ) -> Result<Cell, Cause> {
        let bank = &mut self.banks[array];
        let stream = bank.streams.of_cell(processor).ok_or(Cause::AwayFromPort { array })?;
        let index = bank.streams.element(stream, bank.next_in_stream[stream]).ok_or(Cause::PortEnd { array, taken })?;
        let is_last = word + 1 == bank.width;
        if if taken { word == 0 } else { is_last } {
            bank.passed.push(step);
        }
        bank.next_in_stream[stream] += usize::from(is_last);
        Ok(Cell { array, index: index as u64, word })
    }

    /// The words that are allocated.
    pub fn words(&self) -> u64 {
        self.banks.iter().map(|bank| bank.words.len() as u64).sum()
    }

    pub fn results(self, program: &Program, layout: &Layout) -> Outputs {
        let mut outputs = Outputs::default();
        for (index, (array, mut bank)) in program.arrays.iter().zip(self.banks).enumerate() {
            if array.emitted || !bank.passed.is_empty() {
                outputs.port.insert(array.name.clone(), std::mem::take(&mut bank.passed));
            }
            if program.is_result(index) {
                let count = if array.emitted { bank.next_in_stream[0] } else { bank.length };
                outputs.arrays.insert(array.name.clone(), bank.elements(count));
                outputs.columns.extend(layout.columns[index].map(|columns| (array.name.clone(), columns)));
            }
        }
        outputs
    }
}
