//! What the playground in `web/` needs of the inner layers. It is no part of the API, and any release may change it.

pub use crate::base::{Diagnostic, Diagnostics, Error, Source, Span};
pub use crate::driver::editing::complete;
pub use crate::driver::{Compiled, Data, Generation, Overrides, Reading, TextFile, spelling};
pub use crate::engine::{Options, Printout, Stop, Wanted};
pub use crate::input::{DecimalMark, RectangleForm, decode};
pub use crate::lang::analysis::{Analysis, Completion};
pub use crate::lang::catalog::{Embedded, Loader};
pub use crate::lang::{ProblemName, Settings, Unit, words};
pub use crate::report::viewer::Viewer;
pub use crate::report::{answer, catalog, claims, picture, profile};
pub use crate::trace::{Error as TraceError, Recording, Selection};
pub use crate::verify::{Budget, Claim, Request, prove, verify};
