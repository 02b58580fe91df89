//! What every engine can tell of a run beside its counts, if it is asked. A plain run pays for none of it.

use std::sync::{Mutex, PoisonError};

use super::phase_log::{ChosenChanges, PhaseChange, PhaseLog};
use super::profile::{LineCount, Profile};
use super::{Activity, Options, Run, Simulation, Simulator, Stop};
use crate::lang::Input;
use crate::lang::activity::{ACTIVITY, COLUMNS, Column};
use crate::machine::Traffic;

/// What to find out.
#[derive(Clone, Default)]
pub struct Wanted<'a> {
    pub lines: bool,
    pub changes: Option<ChosenChanges<'a>>,
    pub activity: bool,
}

impl Wanted<'_> {
    pub fn is_nothing(&self) -> bool {
        !self.lines && !self.activity && self.changes.is_none()
    }
}

/// What was found. A part that was not wanted is empty.
#[derive(Debug, Default, PartialEq)]
pub struct Found {
    /// These two go up to a fault, and include it.
    pub lines: Vec<LineCount>,
    pub changes: Vec<PhaseChange>,
    /// For each processor, if the run ended well.
    pub activity: Vec<Activity>,
}

/// The link between a watched run and the ledgers that engines open for it.
pub struct Watch<'a> {
    /// With nothing booked.
    pub profile: Option<Profile>,
    pub changes: Option<ChosenChanges<'a>>,
    found: &'a Mutex<Found>,
}

/// A ledger's books for a watched run. However the run ends, they hand in what they hold when they are dropped. If an
/// engine starts the run again, the later books replace the earlier.
#[derive(Default)]
pub struct Books<'a> {
    pub profile: Option<Profile>,
    pub phase_log: Option<PhaseLog<'a>>,
    found: Option<&'a Mutex<Found>>,
}

impl<'a> Books<'a> {
    pub(super) fn new(simulation: &'a Simulation<'a>) -> Self {
        let Some(watch) = simulation.watch else { return Books::default() };
        *watch.found.lock().unwrap_or_else(PoisonError::into_inner) = Found::default();
        let phase_log = watch.changes.clone().map(|chosen| PhaseLog::new(simulation.program, chosen));
        Books { profile: watch.profile.clone(), phase_log, found: Some(watch.found) }
    }
}

impl Drop for Books<'_> {
    fn drop(&mut self) {
        if let Some(found) = self.found {
            let mut found = found.lock().unwrap_or_else(PoisonError::into_inner);
            found.lines = self.profile.as_ref().map_or_else(Vec::new, Profile::lines);
            found.changes = self.phase_log.take().map_or_else(Vec::new, PhaseLog::close);
        }
    }
}

impl Simulator {
    /// As [`Simulator::run`], and finds what is wanted in the same run.
    pub fn watch(&self, input: &Input, options: &Options, wanted: Wanted<'_>) -> (Result<Run, Stop>, Found) {
        if wanted.is_nothing() {
            return (self.run(input, options), Found::default());
        }
        // The engines' translations depend on what is wanted, so this run has its own.
        let own = Simulator::new(if wanted.activity { self.program.with_activity() } else { self.program.clone() });
        let (program, needed_arrays, found) = (&own.program, &own.needed_arrays[..], Mutex::default());
        let watch =
            Watch { profile: wanted.lines.then(|| Profile::new(program)), changes: wanted.changes, found: &found };
        // The limits are those of the plain run.
        let mut outcome = self.simulation(input, options).and_then(|plain| {
            let layout = program.layout(&input.sizes)?;
            own.on_engine(&Simulation { program, needed_arrays, layout, watch: Some(&watch), ..plain })
        });
        let mut found = found.into_inner().unwrap_or_else(PoisonError::into_inner);
        if let Some(run) = outcome.as_mut().ok().filter(|_| wanted.activity) {
            found.activity = take_activity(run);
        }
        (outcome, found)
    }
}

/// Leaves the run as that of the program which did not count its activity.
fn take_activity(run: &mut Run) -> Vec<Activity> {
    let words = run.outputs.arrays.remove(ACTIVITY).unwrap_or_default();
    run.allocated_words -= words.len() as u64;
    let of_row = |row: &[i64]| {
        let [busy, reads, writes, transfers] =
            [Column::Busy, Column::Reads, Column::Writes, Column::Transfers].map(|at| row[at as usize] as u64);
        Activity { busy, traffic: Traffic { reads, writes, transfers } }
    };
    let mut all: Vec<Activity> = words.chunks(COLUMNS).map(of_row).collect();
    all.iter_mut().zip(&run.cores).for_each(|(own, core)| own.busy = core.busy);
    // The rest of the work is the control's, which processor 0 stands in for.
    all[0].busy += run.counts.work - all.iter().map(|own| own.busy).sum::<u64>();
    all
}

impl Simulation<'_> {
    pub(super) fn profile(&self) -> Option<&Profile> {
        self.watch?.profile.as_ref()
    }

    /// Where each instruction of a program in lock step is booked: to its site if lines are wanted, or else to its phase.
    pub(super) fn accounts(&self) -> Vec<usize> {
        let by_phase = || crate::lang::flow::phases(&self.program.functions[0].code);
        self.profile().map_or_else(by_phase, |profile| profile.site_at[0].clone())
    }
}
