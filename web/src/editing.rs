//! What the editor needs: the built-in programs, the language's words, a text's mistakes, hover and completion.

use lockstep::internals::{
    Analysis, Completion, Diagnostic, Diagnostics, Embedded, Error, Loader, Source, Span, catalog, complete, words,
};
use serde_json::{Value, json};

use crate::job::Job;

pub fn catalog() -> Result<Value, Error> {
    let (mut programs, sources) = (catalog::programs_json(&Embedded)?, Embedded.programs());
    for program in &mut programs {
        let source = sources.iter().find(|(name, _)| program["name"] == *name);
        program["source"] = json!(source.map(|(_, source)| &source.text));
    }
    let word = |word: &words::Word| json!({ "text": word.text, "class": format!("{:?}", word.class) });
    Ok(json!({ "programs": programs, "words": words::all().iter().map(word).collect::<Value>() }))
}

/// The mistakes and warnings, and what the fields must know of a program that compiles.
pub fn check(job: &Job) -> Value {
    let marks = |diagnostics: &Diagnostics| -> Vec<Value> {
        diagnostics.list.iter().map(|diagnostic| mark(diagnostic, &diagnostics.files)).collect()
    };
    match job.compile(false) {
        Ok((compiled, diagnostics)) => json!({
            "marks": marks(&diagnostics),
            "shape": {
                "inputs": compiled.format.tables.iter().map(|(input, _)| input.as_str()).collect::<Value>(),
                "families": compiled.problem.families().into_iter().map(|family| family.name).collect::<Value>(),
            },
        }),
        Err(error) => {
            let unplaced = || vec![mark(&Diagnostic::unplaced(error.to_string()), &[])];
            let own = error.diagnostics().filter(|diagnostics| diagnostics.files[0].text == job.source);
            json!({ "marks": own.map_or_else(unplaced, marks) })
        }
    }
}

/// A diagnostic as the editor shows it. One that lies in a library stands at the call that led there.
pub fn mark(diagnostic: &Diagnostic, files: &[Source]) -> Value {
    let mut spans = diagnostic.span.into_iter().chain(diagnostic.notes.iter().map(|(span, _)| *span));
    let place = spans.find(|span| span.file == 0).map(|Span { start, end, line, .. }| {
        json!({ "from": utf16_offset(&files[0].text, start as usize), "to": utf16_offset(&files[0].text, end as usize), "line": line })
    });
    let message = match diagnostic.span.filter(|span| span.file != 0) {
        Some(span) => format!("{}:{}: {}", files[span.file as usize].name, span.line, diagnostic.message),
        None => diagnostic.message.clone(),
    };
    json!({ "severity": diagnostic.severity.name(), "message": message, "help": diagnostic.help, "place": place })
}

pub fn hover(job: &Job, offset: usize) -> Value {
    let hover = Analysis::new(job.unit()).hover(byte_offset(&job.source, offset)).map(|hover| {
        let [from, to] = [hover.span.start, hover.span.end].map(|byte| utf16_offset(&job.source, byte as usize));
        json!({ "from": from, "to": to, "code": hover.code, "paragraphs": hover.paragraphs })
    });
    json!({ "hover": hover })
}

pub fn completions(job: &Job, offset: usize) -> Value {
    let found = complete(&job.file(), byte_offset(&job.source, offset), &Embedded);
    let entry = |Completion { text, code, about, .. }| json!({ "text": text, "code": code, "about": about });
    let list: Value = found.list.into_iter().map(entry).collect();
    json!({ "from": utf16_offset(&job.source, found.replaces.start), "list": list })
}

/// JavaScript counts UTF-16 units, and the core counts bytes.
fn utf16_offset(text: &str, byte: usize) -> usize {
    text[..byte].encode_utf16().count()
}

fn byte_offset(text: &str, utf16: usize) -> usize {
    let mut units = 0;
    let past = text.char_indices().find(|(_, letter)| {
        units += letter.len_utf16();
        units > utf16
    });
    past.map_or(text.len(), |(byte, _)| byte)
}
