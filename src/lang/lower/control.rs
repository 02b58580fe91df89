//! The constructs that the walk is inside, their masks, and leaving them early.

use super::builder::Slot;
use super::lessons::{Lesson, Site};
use super::scope::Scope;
use super::value::Value;
use super::{Lowered, Lowerer};
use crate::base::{Diagnostic, Span};
use crate::lang::ast::Expr;
use crate::lang::ir::{Binary, Fact, Op, Operand, Reg};
use crate::lang::types::Type;

#[derive(Clone, Copy, PartialEq)]
pub enum FrameKind {
    /// One side of a varying test.
    Arm,
    Loop,
    /// One round of a loop, which `continue` ends.
    Round,
    Function,
    Par,
    /// With the number of cells that are awake.
    Within(Operand),
    /// An expression that is worked out at compile time.
    Constant,
}

pub struct Frame {
    pub kind: FrameKind,
    pub site: Option<Site>,
    pub mask: Option<Reg>,
    /// Some of the processors that reached the construct are idle here.
    pub divergent: bool,
    /// A loop that a varying `break` leaves.
    pub loses_processors: bool,
    /// A varying loop with `at_most`, which takes all its rounds.
    pub padded: bool,
    pub has_break: bool,
    pub left_by_jump: bool,
    pub left_by_mask: bool,
    /// Variables' words that turn varying when this loop ends.
    pub shadowed: Vec<(usize, usize)>,
    pub result: Option<CallResult>,
    pub end: usize,
    phase: usize,
    outer_mask: Option<Reg>,
}

/// Where a function's `return`s put their value.
pub struct CallResult {
    pub site: Site,
    pub start: Slot,
    /// Where the result's type is written: index into the expansions, and its scope.
    pub expansion: usize,
    pub scope: Scope,
    pub variable: Option<usize>,
}

impl<'u> Lowerer<'u> {
    pub(super) fn open(&mut self, kind: FrameKind, mask: Option<Reg>, divergent: bool) -> &mut Frame {
        let outer_mask = std::mem::replace(&mut self.body.code.mask, mask);
        let (end, phase) = (self.body.code.label(), self.at.phase);
        self.body.frames.push(Frame {
            kind,
            site: None,
            mask,
            divergent,
            loses_processors: false,
            padded: false,
            has_break: false,
            left_by_jump: false,
            left_by_mask: false,
            shadowed: Vec::new(),
            result: None,
            end,
            phase,
            outer_mask,
        });
        self.innermost()
    }

    /// Opens a frame that processors can leave early. It needs a mask of its own if some do and others stay.
    pub(super) fn open_exit(&mut self, kind: FrameKind, site: Site, own_mask: bool) -> &mut Frame {
        let mut mask = self.body.code.mask;
        if own_mask {
            let active = mask.map_or(Operand::Const(1), Operand::Reg);
            mask = Some(self.body.code.unmasked(|code| code.copy(active, true, true)));
        }
        let frame = self.open(kind, mask, false);
        frame.site = Some(site);
        frame
    }

    pub(super) fn innermost(&mut self) -> &mut Frame {
        self.body.frames.last_mut().expect("a frame is open")
    }

    pub(super) fn close(&mut self) -> Frame {
        let frame = self.body.frames.pop().expect("a frame is open");
        self.body.code.mask = frame.outer_mask;
        if frame.left_by_jump || frame.kind == FrameKind::Loop {
            self.body.code.place(frame.end);
        }
        frame
    }

    /// A new mask: the active processors for which `cond` is `wanted`.
    pub(super) fn narrow(&mut self, cond: Operand, wanted: bool) -> Reg {
        let code = &mut self.body.code;
        let (a, dst) = (code.mask.map_or(Operand::Const(1), Operand::Reg), code.fresh(true, true));
        let op = if wanted { Binary::And } else { Binary::AndNot };
        code.unmasked(|code| code.emit(Op::Binary { op, dst, a, b: cond }).uniform = false);
        dst
    }

    fn within_frame(&self) -> Option<&Frame> {
        self.body.frames.iter().rfind(|frame| matches!(frame.kind, FrameKind::Within(_)))
    }

    /// The mask of all processors that are awake.
    pub(super) fn everyone(&self) -> Option<Reg> {
        self.within_frame().and_then(|frame| frame.mask)
    }

    /// The number of cells that `within` keeps awake.
    pub(super) fn awake(&self) -> Option<Operand> {
        self.within_frame().and_then(|frame| if let FrameKind::Within(cells) = frame.kind { Some(cells) } else { None })
    }

    pub(super) fn processors(&mut self) -> Operand {
        self.awake().unwrap_or_else(|| self.body.code.fact(Fact::Processors))
    }

    pub(super) fn require_uniform_control(&self, what: &str, span: Span) -> Lowered<()> {
        let splits = |frame: &Frame| frame.divergent && !matches!(frame.kind, FrameKind::Within(_));
        if self.body.frames.iter().any(|frame| splits(frame) || frame.loses_processors) {
            return Err(Diagnostic::new(span, format!("{what} needs all processors, and some may be idle here"))
                .help("move it out of `par` and of every test or loop that depends on `id`, memory or a link"));
        }
        Ok(())
    }

    /// The frame that `break`, `continue` or `return` leaves.
    fn target(&self, keyword: &str, kind: FrameKind, span: Span) -> Lowered<usize> {
        for (depth, frame) in self.body.frames.iter().enumerate().rev() {
            let (message, help) = match frame.kind {
                found if found == kind => return Ok(depth),
                FrameKind::Par => ("cannot leave `par`", "use `continue`, or put the rest under an `if`"),
                FrameKind::Within(_) => ("cannot leave `within`", "put the rest of the block under an `if`"),
                FrameKind::Function | FrameKind::Constant => break,
                FrameKind::Arm | FrameKind::Loop | FrameKind::Round => continue,
            };
            return Err(Diagnostic::new(span, format!("`{keyword}` {message}")).help(help));
        }
        Err(Diagnostic::new(span, format!("`{keyword}` has nothing to leave here")))
    }

    /// Whether all processors that are still inside the frame at `depth` are active here.
    fn all_leave(&self, depth: usize) -> bool {
        let inner = &self.body.frames[depth + 1..];
        !self.body.frames[depth].padded && inner.iter().all(|frame| !frame.divergent && !frame.loses_processors)
    }

    pub(super) fn leave_loop(&mut self, whole: bool, span: Span) -> Lowered<()> {
        let (keyword, kind, lesson) = match whole {
            true => ("break", FrameKind::Loop, Lesson::MaskedBreak),
            false => ("continue", FrameKind::Round, Lesson::MaskedContinue),
        };
        let depth = self.target(keyword, kind, span)?;
        self.body.frames[depth].has_break |= whole;
        self.leave(depth, lesson, span);
        Ok(())
    }

    pub(super) fn leave_function(&mut self, value: Option<&'u Expr>, span: Span) -> Lowered<()> {
        let depth = self.target("return", FrameKind::Function, span)?;
        let result = value.map_or(Ok(Value::unit()), |value| self.expression(value))?;
        self.deliver(depth, result, value.map_or(span, |value| value.span))?;
        self.leave(depth, Lesson::MaskedReturn, span);
        Ok(())
    }

    /// Assigns the result of the function whose frame is at `depth`.
    pub(super) fn deliver(&mut self, depth: usize, value: Value, span: Span) -> Lowered<()> {
        let Some(CallResult { site, start, expansion, scope, variable }) = self.body.frames[depth].result else {
            return Ok(());
        };
        let mut value = self.conform_result(value, expansion, scope, span)?;
        if self.at.dead {
            return Ok(());
        }
        let id = variable.unwrap_or_else(|| self.result_variable(depth, site, start, value.ty.clone(), span));
        value = self.coerce(value, &self.pass.variables[id].ty.clone(), span)?;
        self.body.code.span = span;
        for (word, src) in value.words.into_iter().enumerate() {
            if !self.all_leave(depth) {
                self.make_varying(id, word, Lesson::Varying);
            }
            self.assign_word(id, word, src, false);
        }
        Ok(())
    }

    fn result_variable(&mut self, depth: usize, site: Site, start: Slot, ty: Type, span: Span) -> usize {
        // It counts as declared just outside the call.
        let mask = std::mem::replace(&mut self.body.code.mask, self.body.frames[depth].outer_mask);
        let id = self.allocate(site, ty.clone(), &[], span);
        self.pass.variables[id].depth = depth;
        for word in 0..ty.words() {
            let dst = self.register_of(id, word);
            self.body.code.fill(start, |code| code.emit(Op::Move { dst, src: Operand::Const(0) }).span = span);
        }
        self.body.code.mask = mask;
        if let Some(result) = &mut self.body.frames[depth].result {
            result.variable = Some(id);
        }
        id
    }

    fn leave(&mut self, depth: usize, lesson: Lesson, span: Span) {
        self.at.exited = true;
        self.body.code.span = span;
        if self.at.dead {
            return;
        }
        if self.all_leave(depth) {
            self.body.frames[depth..].iter_mut().for_each(|frame| frame.left_by_jump = true);
            let Frame { end, phase, .. } = self.body.frames[depth];
            let phases = [phase, self.at.phase].map(|to| (phase != self.at.phase).then_some(Op::Phase(to)));
            // The second keeps the phases right for whoever reads the code from top to bottom.
            let [before, after] = phases;
            before.into_iter().chain([Op::Jump(end)]).chain(after).for_each(|op| _ = self.body.code.emit(op));
            return;
        }
        let Some(leaving) = self.body.code.mask else { return self.note_masked_exit(depth, lesson) };
        let mut masks: Vec<Reg> = self.body.frames[depth..].iter().filter_map(|frame| frame.mask).collect();
        masks.dedup();
        for dst in masks {
            let op = Op::Binary { op: Binary::AndNot, dst, a: dst.into(), b: leaving.into() };
            self.body.code.unmasked(|code| code.emit(op).uniform = false);
        }
        self.note_masked_exit(depth, lesson);
    }

    fn note_masked_exit(&mut self, depth: usize, lesson: Lesson) {
        for (inside, frame) in self.body.frames[depth..].iter_mut().enumerate() {
            frame.left_by_mask = true;
            if let Some(site) = frame.site.filter(|_| inside == 0 || frame.kind == FrameKind::Loop) {
                self.lessons.learn(site, 0, lesson);
            }
        }
        let target = &mut self.body.frames[depth];
        match target.kind {
            FrameKind::Loop => target.loses_processors = true,
            _ => target.divergent = true,
        }
    }
}
