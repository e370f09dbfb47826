//! The pairs that are fixed already, and those that a solution could still add.

use std::collections::BTreeSet;

use fixedbitset::FixedBitSet;
use index_vec::IndexVec;
use indexmap::IndexMap;

use super::alphabet::{Alphabet, CaseId, Pair};
use super::order::Order;
use super::setting::Setting;
use crate::explicit::State;
use crate::model::{LabelId, Rule, Side, System};
use crate::symbolic::{Encoding, Escapes, States};
use crate::work::{Meter, Metered};

/// What a branch of the search has decided.
#[derive(Clone, Debug, Default)]
pub(crate) struct Decisions {
    pub forced: Vec<Rule>,
    pub banned: Vec<Rule>,
}

impl Decisions {
    pub fn is_empty(&self) -> bool {
        self.forced.is_empty() && self.banned.is_empty()
    }
}

/// The given priorities and the decisions are exact in the alphabet, and so are the bans if rules
/// may name locations.
#[derive(Clone)]
pub(crate) struct Frame {
    pub alphabet: Alphabet,
    pub decisions: Decisions,
    /// The closure of the given priorities and the forced rules.
    pub fixed: Order,
    /// The pairs that may stand in a solution's closure. No case is allowed below itself.
    pub allowed: IndexVec<CaseId, FixedBitSet>,
    /// If set, rules name no locations but by these sides, though the alphabet has further cases.
    pub(super) vocabulary: Option<Vec<Side>>,
}

impl Frame {
    pub(super) fn new(
        setting: &Setting<'_>,
        alphabet: Alphabet,
        decisions: Decisions,
        meter: &Meter<'_>,
    ) -> Metered<Self> {
        let system = setting.arena.system;
        let mut alphabet = setting.fitted(alphabet);
        alphabet.separate(decisions.forced.iter().chain(&decisions.banned), system);
        let mut fixed = Order::empty(alphabet.len());
        for rule in system.given.iter().chain(&decisions.forced) {
            alphabet
                .span(rule, system)
                .exact()
                .for_each(|pair| fixed.insert(pair));
        }
        let mut allowed: IndexVec<CaseId, FixedBitSet> = IndexVec::new();
        for low in alphabet.cases() {
            let mut row = FixedBitSet::with_capacity(alphabet.len());
            let highs = setting.sight[alphabet.side(low).label]
                .ones()
                .map(LabelId::new);
            row.extend(
                highs
                    .flat_map(|high| alphabet.cases_of(high))
                    .map(|case| case.index()),
            );
            row.remove(low.index());
            meter.charge(5 + row.count_ones(..) / 8)?;
            allowed.push(row);
        }
        for rule in setting.forbidden.iter().chain(&decisions.banned) {
            alphabet
                .span(rule, system)
                .touched()
                .for_each(|(low, high)| allowed[low].remove(high.index()));
        }
        let named: BTreeSet<&Side> = (system.given.iter())
            .flat_map(|rule| [&rule.low, &rule.high])
            .filter(|side| !side.at.is_empty())
            .collect();
        let is_restricted = !setting.may_split() && !named.is_empty();
        Ok(Self {
            vocabulary: is_restricted.then(|| named.into_iter().cloned().collect()),
            alphabet,
            decisions,
            fixed,
            allowed,
        })
    }

    /// The frame in which nothing has been decided.
    pub fn open(setting: &Setting<'_>, alphabet: Alphabet, meter: &Meter<'_>) -> Metered<Self> {
        Self::new(setting, alphabet, Decisions::default(), meter)
    }

    /// A fixed pair that is not allowed. With one, there is no solution.
    pub fn illegal_pair(&self) -> Option<Pair> {
        self.fixed
            .pairs()
            .find(|&(low, high)| !self.allowed[low].contains(high.index()))
    }

    /// Does the pair stay acyclic and deployable when closed with the fixed ones?
    pub fn is_usable(&self, pair: Pair) -> bool {
        self.fixed.admits(pair, &self.allowed)
    }

    pub fn usable_above(&self, low: CaseId) -> impl Iterator<Item = CaseId> {
        self.allowed[low]
            .ones()
            .map(CaseId::new)
            .filter(move |&high| self.is_usable((low, high)))
    }

    /// The pair by which `low` would give way to `high` in a state where both are ready.
    pub fn pair_in(&self, state: &State, low: LabelId, high: LabelId) -> Pair {
        (
            self.alphabet.case_in(state, low),
            self.alphabet.case_in(state, high),
        )
    }

    /// Those of the `ready` interactions that `order` does not block in a state, with their cases.
    pub fn unblocked(
        &self,
        order: &Order,
        state: &State,
        ready: &[LabelId],
    ) -> Vec<(LabelId, CaseId)> {
        let cases = Vec::from_iter(ready.iter().map(|&l| self.alphabet.case_in(state, l)));
        let is_free = |&(_, low): &(_, _)| !cases.iter().any(|&high| order.contains((low, high)));
        let moves = ready.iter().copied().zip(cases.iter().copied());
        moves.filter(is_free).collect()
    }

    /// The pairs that `order` adds to the fixed ones.
    pub fn additions<'a>(&'a self, order: &'a Order) -> impl Iterator<Item = Pair> + 'a {
        order.pairs().filter(|&pair| !self.fixed.contains(pair))
    }

    /// The cases, grouped by what they can give way to, in the form that the attractor takes.
    pub fn escapes(&self, encoding: &Encoding, meter: &Meter<'_>) -> Metered<Vec<Escapes>> {
        let mut groups: IndexMap<Vec<CaseId>, Vec<CaseId>> = IndexMap::new();
        for low in self.allowed.indices() {
            // A bad move is never its own good escape, so counting its own cases is harmless, and
            // it lets the interactions of one component share a group.
            let own = self.alphabet.cases_of(self.alphabet.side(low).label);
            let mut highs: Vec<_> = self.usable_above(low).chain(own.iter().copied()).collect();
            meter.charge(5 + highs.len())?;
            highs.sort_unstable();
            highs.dedup();
            groups.entry(highs).or_default().push(low);
        }
        let group = |(highs, lows): (Vec<_>, Vec<_>)| {
            Ok(Escapes {
                moves: self.places(lows, encoding, meter)?,
                escapes: self.places(highs, encoding, meter)?,
            })
        };
        groups.into_iter().map(group).collect()
    }

    /// The interactions of these cases, each with the states in which it is one of them.
    pub fn places(
        &self,
        mut cases: Vec<CaseId>,
        encoding: &Encoding,
        meter: &Meter<'_>,
    ) -> Metered<Vec<(LabelId, States)>> {
        let label = |case: &CaseId| self.alphabet.side(*case).label;
        cases.sort_by_key(label);
        let place = |cases: &[CaseId]| {
            let label = label(&cases[0]);
            if cases.len() == self.alphabet.cases_of(label).len() {
                return Ok((label, encoding.everything()));
            }
            let each = cases
                .iter()
                .map(|&case| encoding.at(&self.alphabet.side(case).at, meter));
            Ok((
                label,
                encoding.any_of(each.collect::<Metered<_>>()?, meter)?,
            ))
        };
        cases
            .chunk_by(|a, b| label(a) == label(b))
            .map(place)
            .collect()
    }

    /// The closure of the fixed pairs and `rules`, whose sides must be unions of cases.
    pub fn order_of<'a>(
        &self,
        rules: impl IntoIterator<Item = &'a Rule>,
        system: &System,
    ) -> Order {
        let mut order = self.fixed.clone();
        rules
            .into_iter()
            .flat_map(|rule| self.alphabet.span(rule, system).exact())
            .for_each(|pair| order.insert(pair));
        order
    }
}
