//! The documents that the editor has open, which stand in for their files on the disk.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use lsp_types::{DidChangeTextDocumentParams, DidCloseTextDocumentParams, DidOpenTextDocumentParams, Location, Uri};

use super::{Host, text, uri};
use crate::base::{Error, Source, Span};
use crate::lang::catalog::Loader;

#[derive(Clone)]
pub struct Document {
    pub uri: Uri,
    pub version: i32,
    /// Named by its path. One that is no file has an empty name.
    pub source: Source,
    real_path: Option<PathBuf>,
}

/// A copy is cheap, and later edits leave it as it is.
#[derive(Clone)]
pub struct Workspace {
    host: Arc<dyn Host>,
    /// By URI.
    documents: BTreeMap<String, Arc<Document>>,
}

impl Workspace {
    pub fn new(host: Arc<dyn Host>) -> Self {
        Workspace { host, documents: BTreeMap::new() }
    }

    pub fn document(&self, uri: &Uri) -> Option<&Document> {
        self.documents.get(uri.as_str()).map(|document| &**document)
    }

    pub fn real_path(&self, uri: &Uri) -> Option<PathBuf> {
        uri::path(uri).map(|path| self.host.real_path(&path))
    }

    /// This and the next two give the document's URI back.
    pub fn open(&mut self, params: DidOpenTextDocumentParams) -> Uri {
        let lsp_types::TextDocumentItem { uri, version, text, .. } = params.text_document;
        let name = uri::path(&uri).map(|path| path.display().to_string()).unwrap_or_default();
        let source = Source { name, text: text::normalized(&text) };
        let document = Document { real_path: self.real_path(&uri), uri: uri.clone(), version, source };
        self.documents.insert(uri.as_str().to_owned(), Arc::new(document));
        uri
    }

    pub fn change(&mut self, params: DidChangeTextDocumentParams) -> Uri {
        if let Some(document) = self.documents.get_mut(params.text_document.uri.as_str()).map(Arc::make_mut) {
            document.version = params.text_document.version;
            for change in params.content_changes {
                let old = &mut document.source.text;
                let [start, end] =
                    change.range.map_or([0, old.len()], |it| [it.start, it.end].map(|at| text::offset(old, at)));
                old.replace_range(start..end.max(start), &text::normalized(&change.text));
            }
        }
        params.text_document.uri
    }

    pub fn close(&mut self, params: DidCloseTextDocumentParams) -> Uri {
        self.documents.remove(params.text_document.uri.as_str());
        params.text_document.uri
    }

    fn document_at(&self, real_path: &Path) -> Option<&Document> {
        self.documents.values().find(|document| document.real_path.as_deref() == Some(real_path)).map(|it| &**it)
    }

    /// The place of `span` among `files`, the first of which is `top`.
    pub fn location(&self, top: &Document, files: &[Source], span: Span) -> Result<Location, Error> {
        let file = &files[span.file as usize];
        let uri = if span.file == 0 { top.uri.clone() } else { self.uri_of(file)? };
        Ok(Location::new(uri, text::range_of(&file.text, span)))
    }

    pub fn uri_of(&self, file: &Source) -> Result<Uri, Error> {
        // Only the name of a built-in file is relative.
        let path = Path::new(&file.name);
        let path = self.host.real_path(&if path.is_absolute() {
            path.to_owned()
        } else {
            self.host.path_of_built_in(file)?
        });
        let uri = self.document_at(&path).map(|open| open.uri.clone()).or_else(|| uri::of(&path));
        uri.ok_or_else(|| Error::io(format!("{} has no URI", path.display())))
    }

    pub fn files(&self) -> Files<'_> {
        Files { workspace: self, sought: Mutex::default() }
    }
}

/// A loader that prefers open documents, and notes what it is asked for.
pub struct Files<'a> {
    workspace: &'a Workspace,
    sought: Mutex<Vec<PathBuf>>,
}

impl Files<'_> {
    /// The real paths, also of files that were not there.
    pub fn into_sought(self) -> Vec<PathBuf> {
        self.sought.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Loader for Files<'_> {
    fn built_in(&self) -> &[Source] {
        self.workspace.host.built_in()
    }

    fn beside(&self, from: &str, path: &str) -> Result<Source, Error> {
        let full = Path::new(from).parent().unwrap_or(Path::new("")).join(path);
        if !full.is_absolute() {
            return Err(Error::io(format!("cannot look for `{path}`, since this text is in no folder; save it first")));
        }
        let real_path = self.workspace.host.real_path(&full);
        let open = self.workspace.document_at(&real_path);
        self.sought.lock().unwrap_or_else(PoisonError::into_inner).push(real_path);
        match open {
            Some(open) => Ok(Source { name: full.display().to_string(), text: open.source.text.clone() }),
            None => self.workspace.host.read(&full),
        }
    }
}
