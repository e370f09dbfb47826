//! Writing a project file: one transition, arrow or rule a line, so that diffs stay small.

use ron::extensions::Extensions;
use ron::ser::PrettyConfig;
use serde::Serialize;

use super::version::lowest_for;
use crate::model::{Component, Project};

/// The layout, its components, one component and that one's lists each get lines of their own.
const LAYOUT_DEPTH: usize = 4;

pub(super) fn to_ron(project: &Project) -> String {
    let mut out = Lines::default();
    out.block("Project(", ")", |out| {
        out.field("version", &lowest_for(project));
        out.field("name", &project.name);
        out.text("description", &project.description);
        out.column("definitions", &project.definitions);
        out.block("components: [", "],", |out| {
            project
                .components
                .iter()
                .for_each(|component| write_component(component, out));
        });
        out.text("initial_when", &project.initial_when);
        out.text("final_when", &project.final_when);
        out.column("hosts", &project.hosts);
        out.flag("everyone_informs", project.everyone_informs);
        out.column("informs", &project.informs);
        out.column("priorities", &project.priorities);
        out.column("forbidden", &project.forbidden);
        out.column("risks", &project.risks);
        out.row("uncontrollable", &project.uncontrollable);
        out.row("keep_alive", &project.keep_alive);
        out.flag("allow_waits", project.allow_waits);
        out.column("rules", &project.rules);
        out.column("waits", &project.waits);
        if !project.about.is_empty() {
            out.block("about: {", "},", |out| {
                for about in &project.about {
                    out.field(&serialise(&about.name, 0), &about.text);
                }
            });
        }
        if !project.layout.is_empty() {
            let layout = format!("layout: {},", serialise(&project.layout, LAYOUT_DEPTH));
            layout.lines().for_each(|line| out.line(line));
        }
    });
    out.text
}

fn write_component(component: &Component, out: &mut Lines) {
    out.block("(", "),", |out| {
        out.field("name", &component.name);
        out.text("for", &component.each);
        out.flag("requirement", component.requirement);
        out.row("variables", &component.variables);
        out.field("locations", &component.locations);
        match &component.initial[..] {
            [] => out.field("initial", ""),
            [only] => out.field("initial", only),
            several => out.field("initial", several),
        }
        out.row("finals", &component.finals);
        if component.transitions.is_empty() {
            out.line("transitions: [],");
        }
        out.column("transitions", &component.transitions);
        out.row("blocks", &component.blocks);
    });
}

/// A value on one line, or spread over lines down to `depth`.
fn serialise(value: &(impl Serialize + ?Sized), depth: usize) -> String {
    let style = PrettyConfig::new().depth_limit(depth).new_line("\n");
    ron::Options::default()
        .with_default_extension(Extensions::IMPLICIT_SOME)
        .to_string_pretty(value, style)
        .expect("a project holds only strings, numbers and shallow lists")
}

#[derive(Default)]
struct Lines {
    text: String,
    depth: usize,
}

impl Lines {
    fn line(&mut self, line: &str) {
        self.text
            .extend(std::iter::repeat_n("    ", self.depth).chain([line, "\n"]));
    }

    fn block(&mut self, open: &str, close: &str, body: impl FnOnce(&mut Self)) {
        self.line(open);
        self.depth += 1;
        body(self);
        self.depth -= 1;
        self.line(close);
    }

    fn field(&mut self, name: &str, value: &(impl Serialize + ?Sized)) {
        self.line(&format!("{name}: {},", serialise(value, 0)));
    }

    /// An optional text.
    fn text(&mut self, name: &str, text: &str) {
        if !text.is_empty() {
            self.field(name, text);
        }
    }

    /// A switch that is off unless it is written.
    fn flag(&mut self, name: &str, is_on: bool) {
        if is_on {
            self.field(name, &true);
        }
    }

    /// An optional list on one line.
    fn row(&mut self, name: &str, items: &[impl Serialize]) {
        if !items.is_empty() {
            self.field(name, items);
        }
    }

    /// An optional list with one item a line.
    fn column(&mut self, name: &str, items: &[impl Serialize]) {
        if !items.is_empty() {
            self.block(&format!("{name}: ["), "],", |out| {
                items
                    .iter()
                    .for_each(|item| out.line(&(serialise(item, 0) + ",")));
            });
        }
    }
}
