//! Running and counting, and recording a run for the viewer.

use lockstep::internals::{
    Data, Error, Options, Printout, Recording, Selection, Stop, TraceError, Viewer, Wanted, answer, picture, profile,
};
use serde_json::{Value, json};

use crate::editing::mark;
use crate::host;
use crate::job::Job;

/// The most values in the viewer's trace. It is read on the page's own thread, which must not stall.
const MOST_VALUES: u64 = 400_000;
/// The most words of input and memory in a run that is drawn.
const MOST_DRAWN: u64 = 100_000;

fn options(job: &Job) -> Result<Options, Error> {
    Ok(Options { seed: job.seed()?, on_progress: Some(host::count_steps), ..Options::default() })
}

fn is_small(data: &Data) -> bool {
    data.instance.tables.iter().map(|table| table.cells.len() as u64).sum::<u64>() <= MOST_DRAWN
}

pub fn run(job: &Job, by_line: bool) -> Result<Value, Error> {
    let (options, mut warnings) = (options(job)?, Vec::new());
    let (compiled, data) = job.bind(&options, &mut |warning| warnings.push(warning))?;
    let (program, printout) = (compiled.program(), Printout::default());
    let options = Options { printout: Some(printout.clone()), ..options };
    let (outcome, found) = compiled.watch(&data, &options, Wanted { lines: by_line, ..Wanted::default() });
    let counts = outcome.as_ref().ok().map(|run| {
        let counts = run.counts;
        // As text, since JavaScript rounds large numbers.
        let [steps, work, processors, space] =
            [counts.steps, counts.work, counts.processors, counts.space].map(|count| count.to_string());
        json!({ "steps": steps, "work": work, "processors": processors, "space": space })
    });
    let fault = match &outcome {
        Err(Stop::Fault(fault)) => {
            let error = fault.error(&program.files);
            let diagnostic = error.diagnostics().and_then(|diagnostics| diagnostics.first_error());
            Some(json!({ "step": fault.step, "mark": diagnostic.map(|own| mark(own, &program.files)) }))
        }
        _ => None,
    };
    let report = answer::RunReport::new(&compiled, &data, &options, outcome.map(|run| compiled.assess(&data, run)))?;
    let picture = (is_small(&data) && fault.is_none())
        .then(|| picture::draw(compiled.problem.name(), &data.instance, report.answer(), &data.units));
    Ok(json!({
        "origin": answer::origin_text(&data.origin),
        "warnings": warnings,
        "printed": answer::printed_text(program, &printout.take()),
        "paragraphs": report.paragraphs().collect::<Vec<_>>(),
        "errors": report.errors.iter().map(Error::to_string).collect::<Vec<_>>(),
        "reference": report.reference(),
        "counts": counts,
        "fault": fault,
        "picture": picture,
        "profile": by_line.then(|| profile::profile_text(&program.files, &found.lines)),
    }))
}

pub fn count(job: &Job) -> Result<Value, Error> {
    let ((mut compiled, _), n) = (job.compile(false)?, job.n()?);
    let count = compiled.count_as_asked(n)?;
    Ok(json!({ "text": answer::count_text(compiled.program(), n, &count) }))
}

/// The viewer's page. Of a long run it has as many steps as fit: those up to the `fault`, or else the first.
pub fn view(job: &Job, fault: Option<u64>) -> Result<Value, Error> {
    let options = options(job)?;
    let (compiled, data) = job.bind(&options, &mut drop)?;
    let layout = compiled.admit(&data.input.sizes, &options)?;
    let too_large = || Error::refused("this run is too large to step through; try a smaller n");
    if !is_small(&data) || layout.space(compiled.program(), 0) > (16 * MOST_DRAWN).into() {
        return Err(too_large());
    }
    let mut length: Option<u64> = None;
    while length != Some(0) {
        let steps = length.map(|length| fault.map_or((1, length), |last| (last.saturating_sub(length) + 1, last)));
        let (selection, mut page) = (Selection { steps, ..Selection::default() }, Vec::new());
        let recording = Recording::new(&compiled, &data, &options, &selection)?;
        let viewer = Viewer::new(&recording.header, &mut page);
        match viewer.and_then(|viewer| recording.write(Box::new(viewer), MOST_VALUES, Wanted::default())) {
            Ok(_) => return Ok(json!({ "page": String::from_utf8_lossy(&page), "steps": steps })),
            Err(TraceError::TooLarge { step }) => length = Some(length.map_or(step.saturating_sub(1), |old| old / 2)),
            Err(TraceError::Bad(why)) => return Err(why),
            Err(TraceError::Output(why)) => return Err(Error::io(why.to_string())),
        }
    }
    Err(too_large())
}
