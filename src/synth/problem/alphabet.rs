//! The things that rules order. Each interaction is partitioned into cases by its participants'
//! locations; an interaction that has not been split is its own single case.

use index_vec::{IndexVec, define_index_type};

use crate::explicit::State;
use crate::model::{ComponentId, LabelId, LocationId, Rule, Side, System};
use crate::synth::effort::MOST_CASES;

define_index_type! {
    pub(crate) struct CaseId = u32;
}

/// `(low, high)`.
pub(crate) type Pair = (CaseId, CaseId);

/// The pairs of cases that a rule has to do with. The cases of one interaction may be split by
/// different participants, so a rule can cut through a case, and each use must say which it means.
pub(crate) struct Span {
    /// Each with whether the rule holds all of it.
    pairs: Vec<(Pair, bool)>,
}

impl Span {
    /// What the rule shares anything with: all that a ban takes out, or an order needs to obey it.
    pub fn touched(self) -> impl Iterator<Item = Pair> {
        self.pairs.into_iter().map(|(pair, _)| pair)
    }

    /// What lies wholly inside the rule: all that listing it accounts for.
    pub fn covered(self) -> impl Iterator<Item = Pair> {
        let whole = self.pairs.into_iter().filter(|&(_, is_whole)| is_whole);
        whole.map(|(pair, _)| pair)
    }

    /// The pairs of a rule that the alphabet was separated for, or that it has spelled itself.
    pub fn exact(self) -> impl Iterator<Item = Pair> {
        debug_assert!(self.pairs.iter().all(|&(_, is_whole)| is_whole));
        self.touched()
    }
}

/// The cases of an interaction are disjoint, and together hold every state in which it is ready.
#[derive(Clone, Debug)]
pub(crate) struct Alphabet {
    cases: IndexVec<CaseId, Side>,
    by_label: IndexVec<LabelId, Vec<CaseId>>,
}

impl Alphabet {
    pub fn plain(system: &System) -> Self {
        Self {
            cases: system.labels().map(Side::plain).collect(),
            by_label: system
                .labels()
                .map(|label| vec![CaseId::new(label.index())])
                .collect(),
        }
    }

    pub fn len(&self) -> usize {
        self.cases.len()
    }

    pub fn cases(&self) -> impl Iterator<Item = CaseId> + use<> {
        (0..self.len()).map(CaseId::new)
    }

    pub fn side(&self, case: CaseId) -> &Side {
        &self.cases[case]
    }

    pub fn rule(&self, (low, high): Pair) -> Rule {
        Rule {
            low: self.cases[low].clone(),
            high: self.cases[high].clone(),
        }
    }

    pub fn cases_of(&self, label: LabelId) -> &[CaseId] {
        &self.by_label[label]
    }

    /// The case of an interaction that is ready in `state`.
    pub fn case_in(&self, state: &State, label: LabelId) -> CaseId {
        let mut cases = self.by_label[label].iter().copied();
        cases
            .find(|&case| state.is_at(&self.cases[case].at))
            .expect("cases cover every ready state")
    }

    fn overlapping(&self, side: &Side, system: &System) -> Vec<CaseId> {
        let cases = self.by_label[side.label].iter().copied();
        cases
            .filter(|&case| self.cases[case].overlaps(side, system))
            .collect()
    }

    pub fn span(&self, rule: &Rule, system: &System) -> Span {
        let cases = |side: &Side| -> Vec<(CaseId, bool)> {
            let overlapping = self.overlapping(side, system).into_iter();
            overlapping
                .map(|case| (case, lies_within(self.side(case), side, system)))
                .collect()
        };
        let highs = cases(&rule.high);
        let row = |(low, low_is_whole)| {
            let pair = move |&(high, high_is_whole)| ((low, high), low_is_whole && high_is_whole);
            highs.iter().map(pair)
        };
        Span {
            pairs: cases(&rule.low).into_iter().flat_map(row).collect(),
        }
    }

    /// Splits until each side of these rules is a union of cases.
    pub fn separate<'a>(&mut self, rules: impl IntoIterator<Item = &'a Rule>, system: &System) {
        for side in rules.into_iter().flat_map(|rule| [&rule.low, &rule.high]) {
            for &(component, _) in &side.at {
                for case in self.overlapping(side, system) {
                    if self.cases[case].location_of(component).is_none() {
                        self.split_by(case, component, &system.sources(side.label, component));
                    }
                }
            }
        }
    }

    /// Splits a case by one more participant, and its siblings with it while they are few.
    fn split(&mut self, case: CaseId, system: &System) {
        let side = &self.cases[case];
        let label = side.label;
        let Some((component, sources)) = open_participants(side, system).next() else {
            return;
        };
        let siblings = match self.by_label[label].len() * sources.len() {
            ..=MOST_CASES => self.by_label[label].clone(),
            _ => vec![case],
        };
        for case in siblings {
            if self.cases[case].location_of(component).is_none() {
                self.split_by(case, component, &sources);
            }
        }
    }

    pub fn can_split(&self, case: CaseId, system: &System) -> bool {
        open_participants(self.side(case), system).next().is_some()
    }

    /// This alphabet with each case of these pairs split once; `None` if none of them can be.
    pub fn split_at(&self, pairs: impl IntoIterator<Item = Pair>, system: &System) -> Option<Self> {
        let mut finer = self.clone();
        for case in pairs.into_iter().flat_map(|(low, high)| [low, high]) {
            // Splitting a sibling may have split this case already.
            if finer.side(case) == self.side(case) {
                finer.split(case, system);
            }
        }
        (finer.len() > self.len()).then_some(finer)
    }

    /// Splits every interaction as far as [`MOST_CASES`] allows, or by one participant if it has
    /// more locations than that.
    pub fn split_all(&mut self, system: &System) {
        for label in system.labels() {
            let first = self.by_label[label][0];
            while let Some((_, sources)) =
                { open_participants(&self.cases[first].clone(), system).next() }
            {
                let cases = self.by_label[label].len();
                if cases > 1 && cases * sources.len() > MOST_CASES {
                    break;
                }
                self.split(first, system);
            }
        }
    }

    fn split_by(&mut self, case: CaseId, component: ComponentId, sources: &[LocationId]) {
        let whole = self.cases[case].clone();
        for (index, &location) in sources.iter().enumerate() {
            let part = narrowed(&whole, component, location);
            match index {
                0 => self.cases[case] = part,
                _ => self.by_label[whole.label].push(self.cases.push(part)),
            }
        }
    }
}

/// For two sides that overlap: does `outer` hold wherever `inner` does?
fn lies_within(inner: &Side, outer: &Side, system: &System) -> bool {
    outer.at.iter().all(|&(component, _)| {
        inner.location_of(component).is_some() || system.sources(inner.label, component).len() == 1
    })
}

/// The participants whose location a side leaves open, with the locations that they could have.
fn open_participants(
    side: &Side,
    system: &System,
) -> impl Iterator<Item = (ComponentId, Vec<LocationId>)> {
    let open = system
        .participants(side.label)
        .iter()
        .filter(|&&c| side.location_of(c).is_none());
    open.map(|&c| (c, system.sources(side.label, c)))
        .filter(|(_, sources)| sources.len() > 1)
}

/// A part of `side` that cannot be split: the one that holds in `state`, or else the first.
pub(crate) fn smallest_part(side: &Side, state: Option<&State>, system: &System) -> Side {
    open_participants(side, system).fold(side.clone(), |part, (component, sources)| {
        narrowed(
            &part,
            component,
            state.map_or(sources[0], |state| state.location(component)),
        )
    })
}

fn narrowed(side: &Side, component: ComponentId, location: LocationId) -> Side {
    let mut part = side.clone();
    part.at.push((component, location));
    part.at.sort_unstable();
    part
}
