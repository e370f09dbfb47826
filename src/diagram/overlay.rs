//! What is shown on top of the model: highlights, a state, shading, notes and suggestions.

use rustc_hash::{FxHashMap, FxHashSet};

use super::reads::{Read, Reading, components_read};
use super::{Diagram, Tone, label_of};
use crate::model::resolver::Scope;
use crate::model::{Priority, Project};

/// Something that can be seen on the diagram. The first index is the component's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Part {
    Component(usize),
    Location(usize, usize),
    Transition(usize, usize),
    /// From one component to another.
    Arrow(usize, usize),
    /// A stored wait, at the foot of its component.
    Wait(usize),
    Group(usize),
    /// A host that the project lists.
    Host(usize),
    Note(usize),
}

impl Part {
    /// The component that it is, or is in. Only an automaton and its parts have one.
    pub fn owner(self) -> Option<usize> {
        match self {
            Self::Component(c) | Self::Location(c, _) | Self::Transition(c, _) => Some(c),
            Self::Arrow(..) | Self::Wait(_) | Self::Group(_) | Self::Host(_) | Self::Note(_) => {
                None
            }
        }
    }

    pub fn component(self) -> Option<usize> {
        self.owner().filter(|&c| self == Self::Component(c))
    }

    pub fn group(self) -> Option<usize> {
        match self {
            Self::Group(g) => Some(g),
            _ => None,
        }
    }

    /// What folding and grouping act on: a group, or the component that it is or is in.
    pub fn unit(self) -> Option<Self> {
        self.owner()
            .map(Self::Component)
            .or(self.group().map(Self::Group))
    }

    pub fn is_frame(self) -> bool {
        matches!(self, Self::Group(_) | Self::Host(_))
    }
}

/// A round badge with one character, so that no meaning rests on colour alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Mark {
    pub sign: char,
    pub tone: Tone,
}

impl Mark {
    /// On a transition whose update leaves a variable's range.
    pub const OVERFLOW: Self = Self::bad('↕');
    /// On a requirement that stops an uncontrollable interaction, and on that interaction.
    pub const BROKEN: Self = Self::bad('≠');
    /// On the transitions of a loop from which no final state can be reached.
    pub const TRAPPED: Self = Self::bad('∞');

    /// On a move that must not be taken, or never can be.
    pub const BARRED: Self = Self::bad('×');
    /// On an error, and on what makes a risk hold.
    pub const ALARM: Self = Self::bad('!');

    const fn bad(sign: char) -> Self {
        Self::new(sign, Tone::Bad)
    }

    pub const fn new(sign: char, tone: Tone) -> Self {
        Self { sign, tone }
    }
}

/// How the stored rules and waits appear.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum RuleLook {
    #[default]
    InForce,
    /// Out of date, or switched off.
    Faded,
}

/// The default shows the model and its stored rules. Indices that name nothing are ignored.
#[derive(Clone, Debug, Default)]
pub(crate) struct Overlay {
    pub hide_implied: bool,
    /// Waits have a question mark to click.
    pub asks_why: bool,
    pub rule_look: RuleLook,
    /// Parts drawn in a tone, with a halo. A lit arrow shows even if it is implied and hidden.
    pub lit: FxHashMap<Part, Tone>,
    pub lit_rules: FxHashSet<Priority>,
    /// `(wait, reason)`: of a lit wait, the one line that stands out.
    pub lit_reason: Option<(usize, usize)>,
    pub marks: FxHashMap<Part, Mark>,
    /// Drawn faintly: locations and transitions that cannot be reached, and whole components that only stand by.
    pub dimmed: FxHashSet<Part>,
    /// A ring of waiting: `(who waits, for whom, caption)`.
    pub waits_for: Vec<(usize, usize, String)>,
    /// Where each component is: `(component, location)`.
    pub current: FxHashSet<(usize, usize)>,
    /// `(component, variable)`: shown instead of the initial value. A truth value is 0 or 1, and a number
    /// outside its range shows as an overflow.
    pub values: FxHashMap<(usize, usize), i64>,
    /// What those of the values that belong to an enumeration are called.
    pub value_names: FxHashMap<(usize, usize), String>,
    pub lit_variables: FxHashMap<(usize, usize), Tone>,
    /// `(component, location)`: from 0 to 1. See [`Palette::shade`](super::Palette::shade).
    pub shades: FxHashMap<(usize, usize), f32>,
    /// A speech bubble above a component. The text is wrapped.
    pub notes: FxHashMap<usize, (String, Tone)>,
    /// Arrows that are not in the project: `(from, to, tone)`.
    pub ghosts: Vec<(usize, usize, Tone)>,
}

impl Overlay {
    /// The tone of what is selected or pointed at. It must not pass for the last step of a run.
    pub fn selection_tone(&self) -> Tone {
        if self.current.is_empty() {
            Tone::Accent
        } else {
            Tone::Marked
        }
    }

    pub fn light(&mut self, parts: impl IntoIterator<Item = Part>, tone: Tone) {
        self.lit.extend(parts.into_iter().map(|part| (part, tone)));
    }

    pub fn mark(&mut self, parts: impl IntoIterator<Item = Part>, mark: Mark) {
        self.marks
            .extend(parts.into_iter().map(|part| (part, mark)));
    }

    /// Marks the parts, and lights them in the tone of the mark.
    pub fn flag(&mut self, parts: impl IntoIterator<Item = Part>, mark: Mark) {
        for part in parts {
            self.lit.insert(part, mark.tone);
            self.marks.insert(part, mark);
        }
    }

    /// Adds a line to a component's speech bubble, which keeps the tone of its first.
    pub fn say(&mut self, component: usize, line: &str, tone: Tone) {
        let (text, _) = self.notes.entry(component).or_insert((String::new(), tone));
        text.extend([line, "\n"]);
    }

    /// Lights locations and variables.
    pub fn light_reads(&mut self, reads: &[Read], tone: Tone) {
        for &read in reads {
            match read {
                Read::Location(c, l) => self.lit.insert(Part::Location(c, l), tone),
                Read::Variable(c, v) => self.lit_variables.insert((c, v), tone),
            };
        }
    }

    /// Lights a stored wait, the transitions that it holds back, what it reads, and the arrows that it relies on.
    pub fn light_wait(&mut self, diagram: &Diagram, index: usize) {
        if let Some(wait) = diagram.network.waits.get(index) {
            self.light_holding(diagram, index, &wait.reads);
        }
    }

    /// The same for one of its reasons.
    pub fn light_reason(&mut self, diagram: &Diagram, project: &Project, index: usize, k: usize) {
        let reasons = project.waits.get(index).map(|wait| wait.reasons().0);
        if let Some(reason) = reasons.unwrap_or_default().get(k) {
            let reads = Reading::new(project).of(Scope::Wait(index), reason);
            self.light_holding(diagram, index, &reads);
            self.lit_reason = Some((index, k));
        }
    }

    fn light_holding(&mut self, diagram: &Diagram, index: usize, reads: &[Read]) {
        let Some(wait) = diagram.network.waits.get(index) else {
            return;
        };
        self.lit.insert(Part::Wait(index), Tone::Warning);
        self.light(diagram.transitions_of(&wait.on), Tone::Warning);
        self.light_reads(reads, Tone::Good);
        self.rely_on(diagram, &components_read(reads), wait.by.as_slice());
    }

    /// Lights both interactions of a rule and the arrows that it relies on.
    pub fn light_rule(&mut self, diagram: &Diagram, rule: &Priority) {
        self.light(diagram.transitions_of(&rule.low), Tone::Warning);
        self.light(diagram.transitions_of(&rule.high), Tone::Good);
        self.lit_rules.insert(rule.clone());
        let network = &diagram.network;
        self.rely_on(
            diagram,
            network.witnesses(label_of(&rule.high)),
            network.participants(label_of(&rule.low)),
        );
    }

    /// Lights the arrows from each informer to each informed. Those that are lacking become ghosts.
    fn rely_on(&mut self, diagram: &Diagram, informers: &[usize], informed: &[usize]) {
        for &from in informers {
            for &to in informed.iter().filter(|&&to| to != from) {
                if diagram.network.informs(from, to) {
                    self.lit.insert(Part::Arrow(from, to), Tone::Good);
                } else {
                    self.ghosts.push((from, to, Tone::Bad));
                }
            }
        }
    }
}

impl Diagram {
    /// The transitions that a side of a rule stands for: a label, perhaps with locations.
    pub fn transitions_of<'a>(&'a self, side: &'a str) -> impl Iterator<Item = Part> + 'a {
        let participants = self.network.participants(label_of(side)).iter();
        participants.flat_map(move |&c| {
            self.components[c]
                .body
                .transitions_of(side)
                .map(move |t| Part::Transition(c, t))
        })
    }
}
