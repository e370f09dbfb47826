//! The open project, its undo history, and all that is derived from it.
//!
//! The window shows and edits the project's unfolding. Its families are kept beside that.
//!
//! To copy a large project takes most of a frame, and to validate it several. So after each step
//! other threads validate it, and make the copy that the next edit will change.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};

use super::ahead::Ahead;
use super::edit::{self, Draft};
use crate::diagram::{Diagram, Places};
use crate::model::family::Families;
use crate::model::{Component, Layout, Problem, Project, Validation, validate_unfolding};

/// The history holds about this many transitions in all, so a huge project cannot fill the memory.
const HISTORY_BUDGET: usize = 2_000_000;

/// From this [`size`] on, a project is copied and validated ahead.
const LARGE: usize = 1000;

/// Equal for two projects that mean the same, whatever their geometry. Undo brings an old one back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Revision {
    /// All that synthesis reads.
    pub model: u64,
    /// The stored rules and waits.
    pub rules: u64,
}

impl Revision {
    fn of(project: &Project, families: Option<&Families>) -> Self {
        // Nothing is left out by `..`, so that a new field must be given its place here.
        let Project {
            name: _,
            description: _,
            about: _,
            layout: _,
            definitions,
            components,
            initial_when,
            final_when,
            hosts,
            informs,
            everyone_informs,
            priorities,
            forbidden,
            risks,
            uncontrollable,
            keep_alive,
            allow_waits,
            rules,
            waits,
        } = project;
        let conditions = (definitions, initial_when, final_when, risks);
        let control = (
            priorities,
            forbidden,
            uncontrollable,
            keep_alive,
            allow_waits,
        );
        let architecture = (hosts, informs, everyone_informs);
        let model = (components, architecture, conditions, control);
        Self {
            model: hash_of(&(
                model,
                Vec::from_iter(faults(families).iter().map(|fault| &fault.message)),
            )),
            rules: hash_of(&(rules, waits)),
        }
    }
}

fn faults(families: Option<&Families>) -> &[Problem] {
    families.map_or(&[], |families| &families.origins.faults)
}

fn validate(project: &Project, families: Option<&Families>) -> Arc<Validation> {
    let mut validation = validate_unfolding(project, faults(families).to_vec());
    if let Some(families) = families {
        validation.problems = families
            .origins
            .once_for_each_family(project, validation.problems);
    }
    Arc::new(validation)
}

fn size(project: &Project) -> usize {
    let own = |c: &Component| c.transitions.len() + c.locations.len();
    project.components.iter().map(own).sum()
}

/// The other thread frees what is `outdated`, too.
fn copy_ahead(project: &Arc<Project>, outdated: Option<Project>) -> Ahead<Mutex<Option<Project>>> {
    let project = (size(project) >= LARGE).then(|| Arc::clone(project));
    Ahead::new(project.is_some(), move || {
        drop(outdated);
        project.as_deref().cloned().into()
    })
}

/// While a family cannot be unfolded, its members keep their places for when it can.
fn exact_layout(diagram: &Diagram, project: &Project, families: Option<&Families>) -> Layout {
    let mut layout = diagram.to_layout(project);
    if !faults(families).is_empty() {
        let drawn = std::mem::replace(&mut layout.components, project.layout.components.clone());
        layout.components.extend(drawn);
    }
    layout
}

/// Like `clone_from`, but it copies only the boxes that differ, which in a drag are few.
fn restore(layout: &mut Layout, to: &Layout) {
    if !layout.components.keys().eq(to.components.keys()) {
        return layout.clone_from(to);
    }
    let Layout {
        components,
        groups,
        notes,
    } = layout;
    let pairs = components.values_mut().zip(to.components.values());
    pairs
        .filter(|(own, old)| **own != **old)
        .for_each(|(own, old)| own.clone_from(old));
    groups.clone_from(&to.groups);
    notes.clone_from(&to.notes);
}

/// Most changes show in the layout, which is the quicker to compare.
fn differs(a: &Project, b: &Project) -> bool {
    !std::ptr::eq(a, b) && (a.layout != b.layout || a != b)
}

pub(super) fn hash_of(value: &impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

/// Names one state of a document; no other state of any document has the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Version(u64);

impl Version {
    fn fresh() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

/// An unfolding, and the families that it came from.
type State = (Arc<Project>, Option<Arc<Families>>);

/// A state to go back to, and the name of the step between it and the present.
struct Step {
    name: &'static str,
    state: State,
    version: Version,
}

/// Everything in the project has an exact position, so an edit never moves what it does not touch.
pub(crate) struct Document {
    project: Arc<Project>,
    families: Option<Arc<Families>>,
    version: Version,
    /// The version that the latest step led to, unless that step has been amended away.
    last_step: Option<Version>,
    undo: Vec<Step>,
    redo: Vec<Step>,
    /// The project as it was before the drag in progress.
    before_drag: Option<Arc<Project>>,
    /// `None` if the work is nowhere else.
    saved: Option<State>,
    modified: bool,
    /// As it is shown: perhaps with one component in focus.
    diagram: Arc<Diagram>,
    /// Of the project that `diagram` was last made anew for. It runs ahead of `revision` during an edit.
    drawn: Revision,
    revision: Revision,
    validation: Ahead<Arc<Validation>>,
    /// The last one that was finished before it.
    earlier_validation: Arc<Validation>,
    /// A copy of the project as it is recorded, until an edit takes it.
    spare: Ahead<Mutex<Option<Project>>>,
    /// The `about` texts when `validation` was made. It holds them, though no result depends on them.
    described: u64,
}

impl Document {
    pub fn new(written: Project) -> Self {
        let (families, mut project) = edit::unfolded(written);
        let diagram = Diagram::new(&project);
        project.layout = exact_layout(&diagram, &project, families.as_deref());
        edit::uncover_waits(&mut project, &diagram);
        let revision = Revision::of(&project, families.as_deref());
        let validation = validate(&project, families.as_deref());
        let project = Arc::new(project);
        Self {
            version: Version::fresh(),
            last_step: None,
            undo: Vec::new(),
            redo: Vec::new(),
            before_drag: None,
            saved: Some((Arc::clone(&project), families.clone())),
            modified: false,
            diagram: Arc::new(diagram.moved(&project)),
            drawn: revision,
            revision,
            earlier_validation: Arc::clone(&validation),
            validation: Ahead::new(false, || validation),
            spare: copy_ahead(&project, None),
            described: hash_of(&project.about),
            project,
            families,
        }
    }

    /// The unfolding.
    pub fn project(&self) -> &Arc<Project> {
        &self.project
    }

    pub fn families(&self) -> Option<&Arc<Families>> {
        self.families.as_ref()
    }

    /// The project as it is saved.
    pub fn written(&self) -> Arc<Project> {
        match self.families.as_deref() {
            None => Arc::clone(&self.project),
            families => Arc::new(edit::written(families, &self.project)),
        }
    }

    fn state(&self) -> State {
        (Arc::clone(&self.project), self.families.clone())
    }

    fn is_at(&self, (project, families): &State) -> bool {
        !differs(project, &self.project) && *families == self.families
    }

    pub fn diagram(&self) -> &Arc<Diagram> {
        &self.diagram
    }

    /// It waits unless the document [is validated](Self::is_validated).
    pub fn validation(&self) -> &Arc<Validation> {
        self.validation.get()
    }

    pub fn is_validated(&self) -> bool {
        self.validation.if_ready().is_some()
    }

    /// It never waits, and so may be about an earlier version, whose indices mean other things.
    pub fn latest_validation(&self) -> &Arc<Validation> {
        let current = self.validation.if_ready();
        current.unwrap_or(&self.earlier_validation)
    }

    pub fn revision(&self) -> Revision {
        self.revision
    }

    pub fn version(&self) -> Version {
        self.version
    }

    pub fn is_modified(&self) -> bool {
        self.modified
    }

    pub fn mark_saved(&mut self) {
        (self.saved, self.modified) = (Some(self.state()), false);
    }

    /// For work that is in no file: recovered or imported.
    pub fn mark_unsaved(&mut self) {
        (self.saved, self.modified) = (None, true);
    }

    /// Of the project as it is recorded.
    fn copy(&self) -> Project {
        let spare = self.spare.get().lock().ok().and_then(|mut it| it.take());
        spare.unwrap_or_else(|| Project::clone(&self.project))
    }

    /// One undo step, unless nothing changes.
    pub fn edit<R>(&mut self, name: &'static str, change: impl FnOnce(&mut Draft) -> R) -> R {
        self.abandon();
        let (before, diagram) = (self.state(), Arc::clone(&self.diagram));
        let mut draft = Draft::new(self.copy(), before.clone(), diagram);
        let result = change(&mut draft);
        draft.settle();
        if differs(&draft.project, &self.project) || draft.families != self.families {
            self.families = draft.families;
            self.show(Arc::new(draft.project));
            self.record(name, before);
        }
        result
    }

    /// The step that `act` makes is part of the one that led to `version`, if nothing has happened since.
    pub fn amend<R>(&mut self, version: Option<Version>, act: impl FnOnce(&mut Self) -> R) -> R {
        let joins = version == Some(self.version) && version == self.last_step;
        let result = act(self);
        if joins && version != Some(self.version) {
            self.undo.pop();
            let now = self.state();
            if self.undo.pop_if(|step| step.state == now).is_some() {
                self.last_step = None;
            }
        }
        result
    }

    /// Shows a change of geometry or of hosts, without recording it. Each preview starts again from what is recorded.
    pub fn preview(&mut self, change: impl FnOnce(&mut Project)) {
        if let Some(before) = &self.before_drag {
            let project = Arc::make_mut(&mut self.project);
            restore(&mut project.layout, &before.layout);
            project.hosts.clone_from(&before.hosts);
        } else {
            let copy = Arc::new(self.copy());
            self.before_drag = Some(std::mem::replace(&mut self.project, copy));
        }
        let project = Arc::make_mut(&mut self.project);
        change(project);
        let whole = Arc::new(self.diagram.whole().moved(project));
        self.picture(whole, self.diagram.focus(), Places::Kept);
    }

    pub fn is_previewing(&self) -> bool {
        self.before_drag.is_some()
    }

    /// Records the last preview.
    pub fn commit(&mut self, name: &'static str) {
        let Some(before) = self
            .before_drag
            .take()
            .filter(|before| differs(before, &self.project))
        else {
            return;
        };
        if self.families.is_none() {
            return self.record(name, (before, None));
        }
        // The other members have yet to follow.
        let dragged = (self.project.layout.clone(), self.project.hosts.clone());
        self.show(before);
        self.edit(name, |draft| {
            (draft.project.layout, draft.project.hosts) = dragged
        });
    }

    /// Makes what is shown a step, if it differs from `before`.
    fn record(&mut self, name: &'static str, before: State) {
        if !self.diagram.whole().is_exact || before.0.hosts != self.project.hosts {
            let layout = exact_layout(&self.diagram, &self.project, self.families.as_deref());
            Arc::make_mut(&mut self.project).layout = layout;
            self.show(Arc::clone(&self.project));
        }
        if !self.is_at(&before) {
            let most = (HISTORY_BUDGET / (size(&before.0) + 200)).max(30);
            self.undo.drain(..self.undo.len().saturating_sub(most));
            self.undo.push(Step {
                name,
                state: before,
                version: std::mem::replace(&mut self.version, Version::fresh()),
            });
            self.last_step = Some(self.version);
            self.redo.clear();
            self.derive();
        }
    }

    /// Takes the last preview back.
    pub fn abandon(&mut self) {
        if let Some(before) = self.before_drag.take() {
            self.show(before);
        }
    }

    pub fn undo_name(&self) -> Option<&'static str> {
        self.undo.last().map(|step| step.name)
    }

    pub fn redo_name(&self) -> Option<&'static str> {
        self.redo.last().map(|step| step.name)
    }

    pub fn undo(&mut self) {
        if let Some(step) = self.undo.pop() {
            let back = self.go_to(step);
            self.redo.push(back);
        }
    }

    /// Undoes the last step as if it had never been made.
    pub fn retract(&mut self) {
        if let Some(step) = self.undo.pop() {
            self.go_to(step);
        }
    }

    pub fn redo(&mut self) {
        if let Some(step) = self.redo.pop() {
            let back = self.go_to(step);
            self.undo.push(back);
        }
    }

    /// Returns the step that leads back.
    fn go_to(&mut self, step: Step) -> Step {
        self.abandon();
        let back = Step {
            name: step.name,
            state: self.state(),
            version: self.version,
        };
        self.version = step.version;
        self.families = step.state.1;
        self.show(step.state.0);
        self.derive();
        back
    }

    fn show(&mut self, project: Arc<Project>) {
        let revision = Revision::of(&project, self.families.as_deref());
        let whole = Arc::new(
            match std::mem::replace(&mut self.drawn, revision) == revision {
                true => self.diagram.whole().moved(&project),
                false => self.diagram.whole().updated(&project),
            },
        );
        // The focus follows its component through a change of place or of name.
        let focus = self.diagram.focus().and_then(|c| {
            let renamed = (whole.components.len() == self.diagram.components.len()).then_some(c);
            whole
                .network
                .index_of(self.diagram.components[c].name())
                .or(renamed)
        });
        self.project = project;
        self.picture(whole, focus, Places::KeptIfClear);
    }

    /// Shows one component with its neighbours or, with `None`, everything. The project does not change.
    pub fn set_focus(&mut self, focus: Option<usize>) {
        self.abandon();
        let whole = Arc::new(self.diagram.whole().clone());
        let focus = focus.filter(|&c| c < whole.components.len());
        self.picture(whole, focus, Places::KeptIfClear);
    }

    fn picture(&mut self, whole: Arc<Diagram>, focus: Option<usize>, places: Places) {
        self.diagram = match focus {
            Some(c) => Arc::new(Diagram::focused(
                &whole,
                &self.project,
                c,
                &self.diagram,
                places,
            )),
            None => whole,
        };
    }

    fn derive(&mut self) {
        self.modified = !self.saved.as_ref().is_some_and(|saved| self.is_at(saved));
        let outdated = self.spare.if_ready().and_then(|it| it.lock().ok()?.take());
        self.spare = copy_ahead(&self.project, outdated);
        let latest = Arc::clone(self.latest_validation());
        let has_problems = self.families.is_some() && !latest.problems.is_empty();
        let now = (self.drawn, hash_of(&self.project.about));
        if (self.revision, self.described) != now || has_problems {
            (self.revision, self.described) = now;
            let outdated = std::mem::replace(&mut self.earlier_validation, latest);
            let (project, families) = self.state();
            self.validation = Ahead::new(size(&project) >= LARGE, move || {
                // Freeing one is slow too.
                drop(outdated);
                validate(&project, families.as_deref())
            });
        }
    }
}
