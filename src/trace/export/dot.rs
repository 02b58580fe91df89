//! The dependence graph, for Graphviz. A node is one processor's step, and an edge leads to each step
//! that uses its value: from a register, from memory or over a link.
//!
//! The critical path is known only at the end, so this format alone holds its steps in memory.

use std::collections::{HashMap, HashSet};
use std::io::{self, Write};

use petgraph::Direction::Incoming;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;

use crate::trace::format::{Access, End, Event, Header, Op, Place};
use crate::trace::registers::Registers;
use crate::trace::{Error, Sink, Written};

/// An operation that costs nothing passes its sources on. Past this many, they meet in a point instead.
const MOST_SOURCES: usize = 8;
const MARKED: &str = r##"color="#d55e00", penwidth=3"##;

struct Node {
    /// `None` is a point where values meet at no cost.
    step: Option<Step>,
    /// The steps on the longest path that ends here.
    depth: u64,
}

struct Step {
    number: u64,
    processor: Option<u32>,
    at: Place,
    what: String,
}

pub struct Dot<'a> {
    header: &'a Header,
    out: &'a mut dyn Write,
    graph: DiGraph<Node, ()>,
    /// The steps that each register's value comes from.
    registers: Registers<Vec<NodeIndex>>,
    writers: HashMap<(usize, u64, usize), Vec<NodeIndex>>,
}

/// Text for a label. Graphviz reads backslashes and entities in one.
fn escaped(text: &str) -> String {
    text.replace(char::is_control, " ").replace('\\', r"\\").replace('"', "\\\"").replace('&', "&amp;")
}

impl<'a> Dot<'a> {
    pub fn new(header: &'a Header, out: &'a mut dyn Write) -> Self {
        Dot { header, out, graph: DiGraph::new(), registers: Registers::default(), writers: HashMap::new() }
    }

    fn add(&mut self, step: Option<Step>, sources: &[NodeIndex]) -> Vec<NodeIndex> {
        let before = sources.iter().map(|&source| self.graph[source].depth).max().unwrap_or(0);
        let node = self.graph.add_node(Node { depth: before + u64::from(step.is_some()), step });
        for &source in sources {
            self.graph.add_edge(source, node, ());
        }
        vec![node]
    }

    /// The steps whose values `processor` uses in `event`. `sender` is the far end of its link.
    fn sources(
        &self,
        event: &Event,
        processor: Option<u32>,
        read: Option<&Access>,
        sender: Option<u32>,
    ) -> Vec<NodeIndex> {
        let of = |register, owner| self.registers.get(register, owner);
        let used: Vec<_> = match (event.op, event.args.as_slice(), sender) {
            (Op::Link(_) | Op::Across, &[sent, _], Some(sender)) => vec![of(sent, Some(sender))],
            (Op::Link(_), &[_, edge], None) => vec![of(edge, processor)],
            (Op::First, &[value], _) => vec![of(value, Some(0))],
            (Op::Any, &[flag], _) => self.registers.of_all(flag).map(Some).collect(),
            (_, args, _) => args.iter().map(|&register| of(register, processor)).collect(),
        };
        let stored = read.and_then(|read| self.writers.get(&read.word_key()));
        let mut sources: Vec<NodeIndex> = used.into_iter().chain([stored]).flatten().flatten().copied().collect();
        sources.sort_unstable();
        sources.dedup();
        sources
    }

    /// The nodes of the longest path, and its steps.
    fn critical_path(&self) -> (Vec<NodeIndex>, u64) {
        let deepest = |nodes: &mut dyn Iterator<Item = NodeIndex>| nodes.max_by_key(|&node| self.graph[node].depth);
        let last = deepest(&mut self.graph.node_indices());
        let path = std::iter::successors(last, |&node| deepest(&mut self.graph.neighbors_directed(node, Incoming)));
        (path.collect(), last.map_or(0, |node| self.graph[node].depth))
    }

    fn write_node(&mut self, node: NodeIndex, marked: bool) -> io::Result<()> {
        write!(self.out, "n{} [", node.index())?;
        match &self.graph[node].step {
            None => write!(self.out, "shape=point")?,
            Some(Step { number, processor, at, what }) => {
                let who = processor.map_or("control".to_owned(), |id| format!("{} {id}", self.header.processor_word()));
                let (line, what) = (escaped(&self.header.line_name(*at)), escaped(what));
                write!(self.out, r#"label="step {number}, {who}\n{line}: {what}""#)?;
            }
        }
        if marked { writeln!(self.out, ", {MARKED}];") } else { writeln!(self.out, "];") }
    }
}

impl Sink for Dot<'_> {
    fn event(&mut self, event: &Event) -> Result<(), Error> {
        if event.op == Op::Resume {
            // The steps that made the values were left out.
            (self.registers, self.writers) = Default::default();
            return Ok(());
        }
        let header = self.header;
        let by_processor =
            |accesses: &[Access]| accesses.iter().map(|access| (Some(access.processor), *access)).collect();
        let (reads, writes): (HashMap<_, _>, HashMap<_, _>) = (by_processor(&event.reads), by_processor(&event.writes));
        let senders: HashMap<_, _> = event.links.iter().map(|link| (Some(link.to), link.from)).collect();
        let mut changes = Vec::new();
        for (result, set) in event.sets.iter().enumerate() {
            for (processor, value) in event.changes(set) {
                let sources = match event.op {
                    // Each argument becomes one result.
                    Op::Call(_) | Op::Return => {
                        let source = event.args.get(result).and_then(|&arg| self.registers.get(arg, processor));
                        source.cloned().unwrap_or_default()
                    }
                    _ => self.sources(event, processor, reads.get(&processor), senders.get(&processor).copied()),
                };
                changes.push((set, processor, value, sources));
            }
        }

        // All read before any writes. A processor with several results takes one step for them.
        let mut made: HashMap<Option<u32>, Vec<NodeIndex>> = HashMap::new();
        let step =
            |processor, what| (event.cost > 0).then(|| Step { number: event.step(), processor, at: event.at, what });
        for (set, processor, value, mut sources) in changes {
            if event.cost > 0 || sources.len() > MOST_SOURCES {
                let what = match (set.variable, reads.get(&processor)) {
                    (Some(variable), _) => format!("{} = {value}", header.variables[variable as usize].name),
                    (None, Some(read)) => format!("read {}: {value}", header.location(read)),
                    (None, None) => format!("{}: {value}", event.op.name()),
                };
                sources = made.entry(processor).or_insert_with(|| self.add(step(processor, what), &sources)).clone();
            }
            self.registers.set(set.to, processor, sources);
        }
        for processor in event.actors() {
            if let Some(write) = writes.get(&processor) {
                let what = format!("{} = {}", header.location(write), write.value);
                let node = self.add(step(processor, what), &self.sources(event, processor, None, None));
                self.writers.insert(write.word_key(), node);
            }
        }
        Ok(())
    }

    fn end(&mut self, _: &End) -> Result<Written, Error> {
        let (path, steps) = self.critical_path();
        let edges: HashSet<_> = path.windows(2).map(|pair| (pair[1], pair[0])).collect();
        let nodes: HashSet<_> = path.into_iter().collect();
        let name = escaped(&self.header.files[0].name);
        writeln!(self.out, "digraph dependences {{")?;
        writeln!(self.out, r#"graph [label="{name}: the critical path, in bold, has {steps} steps", labelloc=t];"#)?;
        writeln!(self.out, r#"node [shape=box, style=rounded, fontname="sans-serif", fontsize=10];"#)?;
        self.graph.node_indices().try_for_each(|node| self.write_node(node, nodes.contains(&node)))?;
        for edge in self.graph.edge_references() {
            write!(self.out, "n{} -> n{}", edge.source().index(), edge.target().index())?;
            match edges.contains(&(edge.source(), edge.target())) {
                true => writeln!(self.out, " [{MARKED}];")?,
                false => writeln!(self.out, ";")?,
            }
        }
        writeln!(self.out, "}}")?;
        Ok(Written { critical_path: Some(steps) })
    }
}
