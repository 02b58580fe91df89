//! Judging claims: first the proofs, which are told at once, and then the runs, which give the verdicts.

use std::sync::Arc;

use lockstep::internals::{self, Budget, Claim, Error, Request, claims};
use serde_json::{Value, json};

use crate::host;
use crate::job::Job;

/// `is_full` asks for the command line's budget on every machine.
pub fn verify(job: &Job, is_full: bool) -> Result<Value, Error> {
    let asked = job.flag("claim").map(Claim::parse).transpose()?;
    let compiled = Arc::new(job.compile(asked.is_some())?.0);
    if asked.is_none() && compiled.unit.claims().is_empty() {
        return Err(Error::usage("the program makes no claim; add a line such as `claim steps = O(n);`"));
    }
    // The tile engine is here, so only the other machines are interpreted.
    let budget = if is_full || compiled.program().model().in_lock_step() { Budget::Usual } else { Budget::Small };
    let progress = &|n| host::progress("n", n);
    let request = Request { claims: asked.as_slice(), seed: job.seed()?, budget, scaling: false, progress };

    let proof = |(claim, statement): (Claim, _)| json!({ "claim": claim.text, "statement": statement });
    host::tell(json!({ "proofs": internals::prove(&compiled, request)?.into_iter().map(proof).collect::<Value>() }));

    let entry = claims::Entry::new(&job.name, &compiled, internals::verify(&compiled, request)?);
    let verdicts = entry.claims.iter().map(|judged| {
        json!({
            "claim": judged.claim.text,
            "verdict": judged.verdict.name(),
            "label": claims::verdict_text(&entry, judged),
            "evidence": claims::evidence(judged),
            "reason": judged.reason,
            "repeat": judged.repeat,
        })
    });
    let failure = entry
        .breakdown
        .as_ref()
        .map(|broken| json!({ "summary": broken.summary(), "detail": broken.detail(), "repeat": broken.repeat }));
    Ok(json!({
        "heading": claims::heading(&entry),
        "verdicts": verdicts.collect::<Value>(),
        "failure": failure,
        "unchecked": claims::unchecked_text(&entry),
        "summary": claims::summary(std::slice::from_ref(&entry)),
        "is_full": budget == Budget::Usual,
        "page": claims::evidence_page(&entry),
    }))
}
