//! Checks that the parts of a stored trace fit together, so that what reads them can index freely.
//! Whether the values are right is replay's business.

use super::{Access, Actors, Array, End, Event, Header, Lanes, Op, Operand, Place, Role, Shape};
use crate::machine::{Arrangement, Ports};

/// No run comes near these. They keep a damaged number from overflowing a sum or filling the memory.
const MOST_STEPS: u64 = 1 << 53;
const MOST_WORDS: u64 = 1 << 40;
const MOST_SPACE: u64 = i64::MAX as u64;
const MOST_ELEMENT_WORDS: usize = 1 << 16;
const MOST_CORES: u32 = 1 << 20;
const MOST_DECIMALS: u32 = 10_000;

/// What does not fit, in words that follow "the header is damaged:" and its like.
pub struct Damage(pub &'static str);

fn require(holds: bool, otherwise: &'static str) -> Result<(), Damage> {
    if holds { Ok(()) } else { Err(Damage(otherwise)) }
}

fn plausible(shape: &Shape) -> bool {
    shape.words() <= MOST_ELEMENT_WORDS
        && match shape {
            Shape::Record(_, fields) => fields.iter().all(|(_, shape)| plausible(shape)),
            Shape::Array(element, length) => *length <= MOST_ELEMENT_WORDS && plausible(element),
            _ => true,
        }
}

impl Header {
    pub fn validate(&self) -> Result<(), Damage> {
        let model = self.machine.model();
        let most = if model.has_barriers() { MOST_CORES } else { u32::MAX };
        let size_fits = self.checked_grid().is_some() && (1..=most).contains(&self.processors);
        require(size_fits, "no such machine has that many processors")?;
        let has_columns = model.arrangement == Arrangement::Rectangle;
        require(self.columns.is_some() == has_columns, "its columns do not fit the machine")?;
        require(!self.sizes.is_empty() && !self.files.is_empty(), "it lacks n or the program's text")?;
        let mut decimals = self.units.axis_decimals.iter().chain([&self.units.decimals]);
        let units_fit = decimals.all(|decimals| decimals.unsigned_abs() <= MOST_DECIMALS)
            && self.units.skipped.is_sorted_by(|a, b| a < b);
        require(units_fit, "its units are those of no file")?;
        let whole_rows = |(width, cells): &(usize, Vec<i64>)| *width > 0 && cells.len().is_multiple_of(*width);
        require(self.problem.tables.iter().all(whole_rows), "the problem's rows are not whole")?;
        for array in &self.arrays {
            // Shared memory that no instruction names is never held, so it may be as large as any space.
            let most = if array.role == Role::Shared { MOST_SPACE } else { MOST_WORDS };
            let fits = plausible(&array.element) && array.words() <= most && array.length <= most;
            require(fits && array.start.len() as u64 <= array.words(), "an array's length does not fit its words")?;
            let has_whole_rows =
                array.columns.is_none_or(|columns| array.length.is_multiple_of(columns) && columns <= most);
            require(has_whole_rows, "a matrix does not have whole rows")?;
            require(array.side.is_none() || model.ports == Ports::Sides, "this machine has no ports on its sides")?;
            require(array.role == Role::Input || array.start.is_empty(), "only an input has words at the start")?;
        }
        let space = self.arrays.iter().map(Array::words).fold(0, u64::saturating_add);
        require(space <= MOST_SPACE, "its arrays are too long to add up")?;
        let has_all_formulas =
            self.formulas.is_empty() || self.formulas.len() == 1 + self.arrays.len() + usize::from(has_columns);
        require(has_all_formulas, "it lacks one formula for the machine and one for each array")?;
        require(!self.phases.is_empty(), "it lacks phase 0, the whole run")?;
        for (index, phase) in self.phases.iter().enumerate() {
            let nested = phase.parent.map_or(index == 0, |parent| parent < index);
            require(nested, "a phase comes before the one around it")?;
            require(phase.arrays.iter().all(|&array| array < self.arrays.len()), "a phase names no declared array")?;
        }
        self.loops.iter().try_for_each(|&head| self.validate_place(head))?;
        for selection in &self.selections {
            let steps_fit = selection.steps.is_none_or(|(first, last)| 1 <= first && first <= last);
            let processors_fit = selection.processors.as_ref().is_none_or(|lanes| lanes.fit(self.processors));
            require(steps_fit && processors_fit, "its selection is no part of the run")?;
        }
        Ok(())
    }

    fn validate_place(&self, place: Place) -> Result<(), Damage> {
        let file = self.files.get(place.file as usize);
        let text = file.and_then(|file| file.text.get(place.start as usize..place.end as usize));
        require(text.is_some(), "it points outside the program's text")
    }

    pub fn validate_event(&self, event: &Event) -> Result<(), Damage> {
        self.validate_place(event.at)?;
        require(event.time < MOST_STEPS && event.cost <= 1 + u64::from(self.processors), "its time is out of range")?;
        require(event.phase < self.phases.len(), "it names no declared phase")?;
        let actors_fit = match &event.by {
            Actors::Control => self.machine.model().in_lock_step() && event.cost <= 1,
            Actors::Processors(lanes) => {
                lanes.fit(self.processors)
                    && event.cost <= 1
                    && (self.machine.model().in_lock_step() || lanes.count() == 1)
            }
            Actors::Machine(extent) => *extent <= self.processors,
        };
        require(actors_fit, "its processors or its cost do not fit the machine")?;
        let declared = match event.op {
            Op::Read(array) | Op::Write(array) | Op::Take(array) | Op::Emit(array) => array < self.arrays.len(),
            Op::CheckElement(array) => self.arrays.get(array).is_some_and(|array| array.columns.is_some()),
            Op::Count(counter) => counter < self.counters.len(),
            Op::Size(size) => size < self.sizes.len(),
            Op::Call(frame) => frame <= MOST_WORDS,
            _ => true,
        };
        require(declared, "its operation names nothing that is declared")?;

        let is_line =
            |(processor, text): &(u32, String)| *processor < self.processors && !text.contains(char::is_control);
        let may_print = event.op == Op::Print || event.prints.is_empty();
        require(may_print && event.prints.iter().all(is_line), "what it prints is no line of any processor's")?;

        for wait in &event.waits {
            self.validate_place(wait.at)?;
            require(wait.core < self.processors, "a core that waits does not exist")?;
        }
        let mut rounds = event.rounds.iter().chain(event.waits.iter().map(|wait| &wait.rounds)).flatten();
        require(rounds.all(|round| round.head < self.loops.len()), "it names no declared loop")?;

        let exists = |access: &Access| {
            let array = self.arrays.get(access.array);
            access.processor < self.processors
                && array.is_some_and(|array| access.index < array.length && access.word < array.element.words())
        };
        let mut accesses = event.reads.iter().chain(&event.writes).chain(&event.lost);
        require(accesses.all(exists), "it touches a word or names a processor that does not exist")?;
        let linked = event.links.iter().all(|link| link.from.max(link.to) < self.processors);
        require(linked, "a link names a processor that does not exist")?;

        for set in &event.sets {
            require(set.on.as_ref().is_none_or(|lanes| lanes.fit(self.processors)), "a register has no processor")?;
            let owners = match set.to {
                Operand::Shared(_) => Some(1),
                Operand::Own(_) => set.on.as_ref().or(event.lanes()).map(Lanes::count),
                Operand::Const(_) | Operand::Id => None,
            };
            require(owners == Some(set.values.len() as u64), "a register does not have one value for each processor")?;
        }
        let mut variables = event.sets.iter().filter_map(|set| set.variable).chain(event.drops.iter().copied());
        require(variables.all(|variable| (variable as usize) < self.variables.len()), "it names no declared variable")
    }

    pub fn validate_end(&self, end: &End) -> Result<(), Damage> {
        match end {
            End::Faulted(fault) => {
                self.validate_place(fault.at)?;
                let exist = fault.processors.iter().all(|&processor| processor < self.processors);
                require(exist, "the fault names a processor that does not exist")?;
            }
            End::Finished(totals) => {
                let matched = totals.phases.len() == self.phases.len() && totals.counters.len() == self.counters.len();
                require(matched, "the totals do not match the declared phases and counters")?;
                for array in self.arrays.iter().filter(|array| array.role == Role::Output) {
                    let whole = |words: u64| match array.emitted {
                        true => words <= array.words() && words.is_multiple_of(array.element.words() as u64),
                        false => words == array.words(),
                    };
                    let stored = totals.outputs.get(&array.name);
                    require(stored.is_some_and(|words| whole(words.len() as u64)), "an output has the wrong length")?;
                }
            }
        }
        require(end.steps() < MOST_STEPS, "its steps are out of range")
    }
}
