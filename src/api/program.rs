//! A compiled program, and all that can be done with one.

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;

use super::event::Watcher;
use super::{Error, ErrorKind, Event, Job, Judged, Run};
use crate::driver::{Compiled, Data};
use crate::engine::{self, Options, Stop};
use crate::machine::Kind;
use crate::verify::{self, Budget, Claim, Request};

/// A program that a [`Compiler`](super::Compiler) has made. Several threads can run it at once.
pub struct Program {
    pub(super) compiled: Arc<Compiled>,
}

impl Program {
    /// The machine that it runs on.
    pub fn machine(&self) -> Kind {
        self.compiled.program().machine
    }

    /// Runs the program under its machine's rules. A broken rule is an error; a wrong answer is not, and shows in
    /// [`Run::reference`].
    pub fn run(&self, job: &Job) -> Result<Run, Error> {
        let run = self.simulate(job, |data, options| self.compiled.run(data, options))?;
        Ok(run.expect("only an observer can end a run early"))
    }

    /// Runs the program, much more slowly, and shows `observer` each operation that has a price, in order of time.
    /// The result is `None` if `observer` ends the run.
    ///
    /// ```
    /// use std::ops::ControlFlow;
    /// use lockstep::{Compiler, Effect, Job};
    ///
    /// let program = Compiler::new().built_in("sum-pram")?;
    /// let mut written = Vec::new();
    /// program.observe(&Job::new().input("a", [1, 2, 3, 4]), |event| {
    ///     for effect in event.effects() {
    ///         if let Effect::Write { processor: 0, value, .. } = effect {
    ///             written.push(value);
    ///         }
    ///     }
    ///     ControlFlow::Continue(())
    /// })?;
    /// assert_eq!(written, [1, 1 + 3, 10, 10]);
    /// # Ok::<(), lockstep::Error>(())
    /// ```
    pub fn observe(
        &self,
        job: &Job,
        observer: impl FnMut(&Event<'_>) -> ControlFlow<()>,
    ) -> Result<Option<Run>, Error> {
        let mut watcher = Watcher::new(self.compiled.program(), observer);
        self.simulate(job, |data, options| self.compiled.observe(data, options, &mut watcher))
    }

    /// The steps at size `n`, found without data and without checking any rule or answer. It is refused if data
    /// steers the program.
    pub fn count(&self, n: u64) -> Result<u128, Error> {
        let count = self.compiled.count(&[n]).map_err(Error::refused)?;
        let too_many = |_| Error::refused(format!("at n = {n} the steps, {}, do not fit 128 bits", count.steps));
        u128::try_from(&count.steps).map_err(too_many)
    }

    /// Judges `claims`, or the program's own if there are none. `seed` picks the random inputs.
    ///
    /// ```
    /// use lockstep::{Compiler, Verdict};
    ///
    /// let program = Compiler::new().built_in("prefix-doubling")?;
    /// let judged = program.verify(&["steps = O(1)"], 0)?;
    /// assert_eq!(judged[0].verdict(), Verdict::Refuted);
    /// assert_eq!(judged[0].formula(), Some("11*log(n) + 6"));
    /// # Ok::<(), lockstep::Error>(())
    /// ```
    pub fn verify(&self, claims: &[&str], seed: u64) -> Result<Vec<Judged>, Error> {
        let claims = claims.iter().map(|text| Claim::parse(text)).collect::<Result<Vec<_>, _>>();
        let claims = &claims.map_err(|error| Error::new(ErrorKind::Compile, error))?;
        if claims.is_empty() && self.compiled.unit.claims().is_empty() {
            return Err(Error::refused(format!(
                "{} makes no claim, and none is given",
                self.compiled.unit.files[0].name
            )));
        }
        let request = Request { claims, seed, budget: Budget::Usual, scaling: false, progress: &|_| () };
        let verified = verify::verify(&self.compiled, request);
        let verified = verified.map_err(|why| Error::new(ErrorKind::Compile, why))?;
        if let Some(broken) = verified.breakdown {
            return Err(Error::new(ErrorKind::FailedCheck, format!("{}\n{}", broken.summary(), broken.detail())));
        }
        Ok(verified.claims.into_iter().map(Judged::new).collect())
    }

    fn simulate(
        &self,
        job: &Job,
        engine: impl FnOnce(&Data, &Options) -> Result<engine::Run, Stop>,
    ) -> Result<Option<Run>, Error> {
        let data = job.bind(&self.compiled).map_err(Error::refused)?;
        match engine(&data, &job.options()) {
            Ok(run) => Ok(Some(Run::new(&self.compiled, data, run))),
            Err(Stop::Cancelled) => Ok(None),
            Err(Stop::Refused(why)) => Err(Error::refused(why)),
            Err(Stop::Fault(fault)) => Err(Error::of_fault(*fault, &self.compiled.unit.files)),
        }
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let file = &self.compiled.unit.files[0].name;
        f.debug_struct("Program").field("file", file).field("machine", &self.machine()).finish_non_exhaustive()
    }
}
