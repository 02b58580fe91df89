//! A problem that is written in the language: `main` is its reference answer, each
//! `generate_FAMILY` fills the inputs, and `validate`, if there is one, refuses inputs that make no sense.
//! `judge`, if there is one, says which answers are right.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use num_traits::ToPrimitive;

use super::claims::unknown_in_floor;
use super::judge::{Judge, Objection};
use crate::base::{Diagnostics, Error, Source};
use crate::engine::{FaultKind, Options, Run, Simulator, Stop};
use crate::lang::arithmetic::wide_value;
use crate::lang::catalog::Loader;
use crate::lang::{
    Array, FunctionHead, GENERATOR, Input, JUDGE, Outputs, Program, Role, Settings, Signature, Type, Unit, VALIDATOR,
};
use crate::machine::Control;
use crate::problem::{
    Family, Floor, Format, Instance, Judgement, Plain, Problem, Refusal, Request, Solution, WrongAnswer, choose,
    fill_shaped, to_table,
};

/// On rows that are new to it, a function may take this many steps for each word, and some to start with.
const STEPS_FOR_A_WORD: u64 = 1_000;
const STEPS_TO_START: u64 = 100_000;
/// Or else this many times its steps on the default family. Past that it is taken never to end.
const TIMES_THE_USUAL: u64 = 256;

const ONLY_A_HELPER: &str = "the problem's `judge` is not asked, since it is called or has parameters or a result";

pub struct Scripted {
    /// As it follows `solves`, so that a file never passes for a built-in problem.
    name: String,
    unit: Unit,
    families: Vec<Family>,
    has_validator: bool,
    has_judge: bool,
    /// A sweep runs each entry many times.
    compiled: Mutex<HashMap<Settings, Arc<Simulator>>>,
    judges: Mutex<HashMap<Settings, Arc<Judge>>>,
}

impl Scripted {
    pub fn parse(name: &str, source: Source, loader: &dyn Loader) -> Result<Self, Error> {
        let unit = Unit::parse(source, loader).well_formed()?;
        let mistakes: Vec<_> = unit.floors().iter().flat_map(|floor| unknown_in_floor(&floor.form, &unit)).collect();
        if !mistakes.is_empty() {
            return Err(Diagnostics::new(&unit.files, mistakes).into());
        }
        let mut families: Vec<_> = unit.functions().filter_map(family).collect();
        families.sort_by_key(|family| family.name != "uniform");
        let has_validator = unit.functions().any(|function| function.name == VALIDATOR);
        let (has_judge, (compiled, judges)) = (unit.has_judge(), Default::default());
        let mut problem =
            Scripted { name: name.to_owned(), unit, families: Vec::new(), has_validator, has_judge, compiled, judges };
        for family in families.iter_mut().filter(|family| !family.random) {
            let generator = problem.compile(&[], Some(&format!("{GENERATOR}{}", family.name)));
            family.random = generator.is_ok_and(|generator| generator.program().has_coins());
        }
        problem.families = families;
        Ok(problem)
    }

    fn file(&self) -> &str {
        &self.unit.files[0].name
    }

    /// This problem, compiled with those of the program's parameters that it has too.
    fn entry(&self, program: &Signature, entry: Option<&str>) -> Result<Arc<Simulator>, Error> {
        self.compile(&program.params, entry)
    }

    fn compile(&self, params: &[(String, i64)], entry: Option<&str>) -> Result<Arc<Simulator>, Error> {
        self.cached(&self.compiled, params, entry, Simulator::new)
    }

    fn judge_for(&self, program: &Signature) -> Result<Arc<Judge>, Error> {
        let reference = self.entry(program, None)?;
        self.cached(&self.judges, &program.params, Some(JUDGE), |code| Judge::new(code, reference.program()))
    }

    fn cached<T>(
        &self,
        cache: &Mutex<HashMap<Settings, Arc<T>>>,
        params: &[(String, i64)],
        entry: Option<&str>,
        prepare: impl FnOnce(Program) -> T,
    ) -> Result<Arc<T>, Error> {
        let own = self.unit.params();
        let params = params.iter().filter(|(name, _)| own.contains(&name.as_str())).cloned().collect();
        let settings = Settings { params, entry: entry.map(str::to_owned), ..Settings::default() };
        let mut cache = cache.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(prepared) = cache.get(&settings) {
            return Ok(prepared.clone());
        }
        let code = self.unit.compile(&settings);
        let code = code.map_err(|error| error.because_of(format!("the problem {} does not compile", self.file())))?;
        if code.model().control != Control::Sequential {
            return Err(Error::compile(format!("the problem {} must say `machine ram;`", self.file())));
        }
        Ok(cache.entry(settings).or_insert(Arc::new(prepare(code))).clone())
    }

    fn explain(&self, what: &str, stop: Stop) -> Error {
        match stop {
            Stop::Fault(fault) => fault.error(&self.unit.files).because_of(format!("{what} of {} failed", self.file())),
            Stop::Refused(why) => why.because_of(format!("{what} of {} was not run", self.file())),
            Stop::Cancelled => unreachable!("only an observer cancels a run"),
        }
    }

    /// Runs `validate` or the reference on rows for which it may never end.
    fn try_on(&self, program: &Signature, entry: Option<&str>, input: &Input) -> Result<Result<Run, Stop>, Error> {
        let simulator = self.entry(program, entry)?;
        let run = |input: &Input, max_steps| simulator.run(input, &Options { max_steps, ..Options::default() });
        let first = run(input, Some(first_limit(input)));
        if !matches!(&first, Err(Stop::Fault(fault)) if fault.kind == FaultKind::StepLimit) {
            return Ok(first);
        }
        let (family, n, others) = (&self.families()[0].name, input.sizes[0], &input.sizes[1..]);
        let usual = self.generate(program, Request { family, n, others, seed: 0, target: None })?;
        let usual = run(&Plain.place(simulator.program(), &usual)?, None);
        Ok(usual.and_then(|usual| run(input, Some(usual.counts.steps.saturating_mul(TIMES_THE_USUAL)))))
    }

    /// Why `validate` did not end well.
    fn invalid(&self, stop: Stop) -> Error {
        match stop {
            Stop::Fault(fault) if fault.kind == FaultKind::Assertion => {
                let subject = format!("these rows are no input of the problem `{}`", self.name());
                fault.error(&self.unit.files).because_of(subject)
            }
            stop => self.explain("`validate`", stop),
        }
    }

    /// The first difference from the reference answer, if there is one.
    fn compare(&self, program: &Signature, instance: &Instance, outputs: &Outputs) -> Result<Option<String>, Error> {
        let reference = self.entry(program, None)?;
        let wanted = reference.run(&Plain.place(reference.program(), instance)?, &Options::default());
        let wanted = wanted.map_err(|stop| self.explain("the reference answer", stop))?.outputs;
        let found = reference.program().declared(Role::Output).find_map(|array| difference(array, outputs, &wanted));
        let has_helper = self.unit.functions().any(|function| function.name == JUDGE);
        Ok(found.map(|found| if has_helper { format!("{found}; {ONLY_A_HELPER}") } else { found }))
    }

    /// What the judge has against an answer. A fault of any kind is an objection: a bad index may come from the answer.
    fn ask_judge(&self, program: &Signature, instance: &Instance, outputs: &Outputs) -> Result<Option<String>, Error> {
        let (reference, judge) = (self.entry(program, None)?, self.judge_for(program)?);
        let input = Plain.place(reference.program(), instance)?;
        let accept = |answer: &Outputs, max_steps| judge.accept(reference.program(), &input, answer, max_steps);
        let Err(mut objection) = accept(outputs, Some(first_limit(&input))) else { return Ok(None) };

        // The reference's answer shows how long the judge needs, and whether the judge is at fault itself.
        let wanted = reference.run(&input, &Options::default()).ok();
        let usual = wanted.map(|wanted| accept(&wanted.outputs, None));
        if objection.is_step_limit() {
            let limit = usual.as_ref().and_then(|usual| usual.as_ref().ok());
            let Err(again) = accept(outputs, limit.map(|steps| steps.saturating_mul(TIMES_THE_USUAL))) else {
                return Ok(None);
            };
            objection = again;
        }
        if let Objection::Refused(why) = objection {
            return Err(why.because_of(format!("`{JUDGE}` of {} was not run", self.file())));
        }
        let why = judge.explain(&objection);
        Ok(Some(match usual {
            Some(Err(_)) => format!("{why}; it accepts no answer of its own `main` either, so mend {}", self.file()),
            _ => why,
        }))
    }
}

impl Problem for Scripted {
    fn name(&self) -> &str {
        &self.name
    }

    fn source(&self) -> Option<&str> {
        Some(&self.unit.files[0].text)
    }

    fn format(&self, program: &Signature) -> Result<Format, Error> {
        let reference = self.entry(program, None)?;
        let wanted = reference.program();
        let leaves = |array: &Array| array.element.leaves().into_iter().map(|leaf| leaf.ty).collect::<Vec<_>>();
        for (role, keyword) in [(Role::Input, "input"), (Role::Output, "output")] {
            for array in wanted.declared(role) {
                let fits = |own: &Array| leaves(own) == leaves(array) && (own.shape.is_some() || array.shape.is_none());
                if !program.array(&array.name, role).is_some_and(fits) {
                    let shape = if array.shape.is_some() { " in two dimensions" } else { "" };
                    let (problem, name, element, line) = (self.name(), &array.name, &array.element, array.span.line);
                    let file = &wanted.files[array.span.file as usize].name;
                    return Err(Error::compile(format!(
                        "a program that solves `{problem}` needs an {keyword} `{name}` of `{element}`{shape}, as at {file}:{line}"
                    )));
                }
            }
        }
        if let Some(extra) = program.declared(Role::Input).find(|own| wanted.array(&own.name, Role::Input).is_none()) {
            return Err(Error::compile(format!("the problem `{}` has no input `{}`", self.name(), extra.name)));
        }
        if self.has_judge {
            self.judge_for(program)?;
        }
        Plain.format(wanted)
    }

    fn families(&self) -> Vec<Family> {
        if self.families.is_empty() { Plain.families() } else { self.families.clone() }
    }

    fn generate(&self, program: &Signature, request: Request<'_>) -> Result<Instance, Error> {
        if self.families.is_empty() {
            return Plain.generate(self.entry(program, None)?.program(), request);
        }
        let name = format!("{GENERATOR}{}", self.families[choose(&self.families, request)?].name);
        let generator = self.entry(program, Some(&name))?;
        let empty = Input { sizes: request.sizes(), ..Input::default() };
        let run = generator.run(&empty, &Options { seed: request.seed, ..Options::default() });
        let run = run.map_err(|stop| self.explain(&format!("`{name}`"), stop))?;
        let tables =
            generator.program().declared(Role::Input).map(|array| to_table(array, run.outputs.words(&array.name)));
        let tables = tables.collect::<Result<_, _>>()?;
        Ok(Instance { tables, columns: run.outputs.columns, generated: Some(request.n), ..Instance::default() })
    }

    fn place(&self, program: &Signature, instance: &Instance) -> Result<Input, Error> {
        let input = Plain.place(self.entry(program, None)?.program(), instance)?;
        if self.has_validator {
            self.entry(program, Some(VALIDATOR))?
                .run(&input, &Options::default())
                .map_err(|stop| self.invalid(stop))?;
        }
        fill_shaped(program, input.arrays.into_iter().collect(), &instance.columns, instance.generated)
    }

    fn states_promises(&self) -> bool {
        self.has_validator || self.families.is_empty()
    }

    fn allows(&self, program: &Signature, instance: &Instance) -> Result<(), Refusal> {
        let input = self.entry(program, None).and_then(|reference| Plain.place(reference.program(), instance));
        let input = input.map_err(Refusal::ByRule)?;
        if self.has_validator {
            let checked = self.try_on(program, Some(VALIDATOR), &input).map_err(Refusal::NoAnswer)?;
            checked.map_err(|stop| Refusal::ByRule(self.invalid(stop)))?;
        }
        let answered = self.try_on(program, None, &input).map_err(Refusal::NoAnswer)?;
        answered.map(drop).map_err(|stop| Refusal::NoAnswer(self.explain("the reference answer", stop)))
    }

    fn param_names(&self) -> Vec<&str> {
        self.unit.params()
    }

    fn default_params(&self, chosen: &[(String, i64)]) -> Result<Vec<(String, i64)>, Error> {
        Ok(self.compile(chosen, None)?.program().params.clone())
    }

    fn reference_steps(&self, program: &Signature, instance: &Instance) -> Option<f64> {
        // A judge accepts an answer without the reference.
        let reference = self.entry(program, None).ok().filter(|_| !self.has_judge)?;
        reference.foreseen_steps(&Plain.place(reference.program(), instance).ok()?.sizes)?.to_f64()
    }

    fn floors(&self) -> Vec<Floor> {
        self.unit.floors()
    }

    fn read(&self, program: &Signature, instance: &Instance, outputs: &Outputs) -> Result<Solution, WrongAnswer> {
        Plain.read(program, instance, outputs)
    }

    fn judge(&self, program: &Signature, instance: &Instance, outputs: &Outputs) -> Judgement {
        let find_flaw = if self.has_judge { Self::ask_judge } else { Self::compare };
        match find_flaw(self, program, instance, outputs) {
            Ok(None) => Judgement::Agrees,
            Ok(Some(flaw)) => Judgement::Wrong(flaw),
            Err(why) => Judgement::Unchecked(why.to_string()),
        }
    }
}

fn first_limit(input: &Input) -> u64 {
    let words: usize = input.arrays.values().map(Vec::len).sum();
    STEPS_TO_START + STEPS_FOR_A_WORD * words as u64
}

/// The family of a generator. It is described by the comment above that, and is random if that takes the seed.
fn family(function: FunctionHead<'_>) -> Option<Family> {
    let (name, about) = (function.name.strip_prefix(GENERATOR)?, function.about.trim_end_matches('.'));
    Some(Family { name: name.to_owned(), about: about.to_owned(), steers: None, random: function.parameters > 0 })
}

/// The first place where a run's output differs from the reference's.
fn difference(array: &Array, outputs: &Outputs, reference: &Outputs) -> Option<String> {
    let (got, wanted) = (outputs.words(&array.name), reference.words(&array.name));
    let width = array.element.words().max(1);
    if got.len() != wanted.len() {
        let (name, got, wanted) = (&array.name, got.len() / width, wanted.len() / width);
        return Some(format!("`{name}` has {got} elements, but the reference gives {wanted}"));
    }
    let (own_columns, columns) = (outputs.columns.get(&array.name), reference.columns.get(&array.name));
    if let Some((got, wanted)) = own_columns.zip(columns).filter(|(got, wanted)| got != wanted) {
        return Some(format!("`{}` has {got} columns, but the reference gives {wanted}", array.name));
    }
    let at = got.iter().zip(wanted).position(|(got, wanted)| got != wanted)?;
    let mut end = at - at % width;
    let leaf = array.element.leaves().into_iter().find(|leaf| {
        end += leaf.ty.words();
        at < end
    })?;
    let show = |words: &[i64]| match leaf.ty {
        Type::Bool => (words[at] != 0).to_string(),
        _ => wide_value(&words[end - leaf.ty.words()..end]).to_string(),
    };
    let element = array.element_name((at / width) as i64, own_columns.copied());
    Some(format!("`{element}{}` is {}, but the reference gives {}", leaf.path, show(got), show(wanted)))
}
