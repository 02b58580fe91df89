//! The page that steps through a run: one HTML file that holds its script, its style and the events.

mod data;
mod events;

use std::collections::HashMap;
use std::io::{self, Write};

use serde::Serialize;

use super::script;
use crate::trace::format::Place;
use crate::trace::{End, Error, Event, Header, Profile, Restored, Sink, Written};

const PAGE: &str = include_str!("page/page.html");
const STYLE: &str = concat!(
    include_str!("page/base.css"),
    include_str!("page/style.css"),
    include_str!("page/drawing.css"),
    include_str!("page/panes.css"),
    include_str!("page/narrow.css")
);

const MODULES: &[&str] = &[
    include_str!("../download.js"),
    include_str!("page/values.js"),
    include_str!("page/dom.js"),
    include_str!("page/model/history.js"),
    include_str!("page/model/thread.js"),
    include_str!("page/model/flow.js"),
    include_str!("page/model/streams.js"),
    include_str!("page/model/run.js"),
    include_str!("page/model/jumps.js"),
    include_str!("page/model/moment.js"),
    include_str!("page/model/sentence.js"),
    include_str!("page/model/subjects.js"),
    include_str!("page/model/layers.js"),
    include_str!("page/model/arrows.js"),
    include_str!("page/draw/shapes.js"),
    include_str!("page/draw/colours.js"),
    include_str!("page/draw/control.js"),
    include_str!("page/draw/cores.js"),
    include_str!("page/draw/memory.js"),
    include_str!("page/draw/row.js"),
    include_str!("page/draw/links.js"),
    include_str!("page/draw/ports.js"),
    include_str!("page/draw/mesh.js"),
    include_str!("page/draw/ring.js"),
    include_str!("page/draw/cube.js"),
    include_str!("page/draw/bars.js"),
    include_str!("page/draw/layout.js"),
    include_str!("page/draw/diagram.js"),
    include_str!("page/camera.js"),
    include_str!("page/chart.js"),
    include_str!("page/legend.js"),
    include_str!("page/stage.js"),
    include_str!("page/source.js"),
    include_str!("page/variables.js"),
    include_str!("page/outcome.js"),
    include_str!("page/snapshot.js"),
    include_str!("page/address.js"),
    include_str!("page/page.js"),
    include_str!("page/keys.js"),
    include_str!("page/controls.js"),
    include_str!("page/main.js"),
];

/// Writes the page as the events come.
pub struct Viewer<'a> {
    header: &'a Header,
    restored: Restored<'a>,
    out: &'a mut dyn Write,
    /// Each place in the source that an event has named, with its number.
    sites: HashMap<Place, usize>,
    profile: Profile,
}

/// JSON that cannot end its `<script>` element, whatever a name in it says.
fn embed(out: &mut dyn Write, id: &str, value: &impl Serialize) -> io::Result<()> {
    let json = serde_json::to_string(value)?.replace('<', r"\u003c");
    writeln!(out, r#"<script type="application/json" id="{id}">{json}</script>"#)
}

impl<'a> Viewer<'a> {
    pub fn new(header: &'a Header, out: &'a mut dyn Write) -> Result<Self, Error> {
        let restored = Restored::new(header)?;
        write!(out, "{}", PAGE.replace("/* style.css */", STYLE))?;
        embed(out, "opening", &data::opening(header))?;
        write!(out, r#"<script type="application/json" id="events">["#)?;
        Ok(Viewer { header, restored, out, sites: HashMap::new(), profile: Profile::new(header.machine) })
    }

    fn site(&mut self, place: Place) -> usize {
        let next = self.sites.len();
        *self.sites.entry(place).or_insert(next)
    }
}

impl Sink for Viewer<'_> {
    fn event(&mut self, event: &Event) -> Result<(), Error> {
        self.profile.add(event);
        if events::is_shown(event) {
            let separator = if self.sites.is_empty() { "\n" } else { ",\n" };
            let shown = events::Shown::new(event, |place| self.site(place));
            write!(self.out, "{separator}{}", serde_json::to_string(&shown).map_err(io::Error::from)?)?;
        }
        Ok(())
    }

    fn end(&mut self, end: &End) -> Result<Written, Error> {
        writeln!(self.out, "]</script>")?;
        let mut places: Vec<_> = self.sites.iter().collect();
        places.sort_unstable_by_key(|(_, site)| **site);
        let places = places.into_iter().map(|(place, _)| *place);
        embed(self.out, "closing", &data::closing(self.header, &self.restored, end, places, &self.profile.lines())?)?;
        writeln!(self.out, "<script type=\"module\">\n{}</script>", script::joined(MODULES))?;
        Ok(Written::default())
    }
}
