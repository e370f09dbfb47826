//! Patterns: the items with a clause of which an item that names members is an instance.

use std::ops::Range;

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::Families;
use super::axis::{Axis, plus};
use super::item::Item;
use super::role::Role;
use super::value::Value;
use super::words::{find_tag, map_words, number_in, replaced, words};

/// Members further apart than this are no neighbours.
const REACH: i64 = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reach {
    /// It names one member.
    Each,
    Line,
    Ring,
    Pairs,
}

pub(crate) struct Pattern<T> {
    pub reach: Reach,
    pub item: T,
    /// In words: `i`, or `i but the last`.
    pub scope: String,
    /// The holes of a ring, each with what one says for it: `{i + 1}` for `{(i + 1) % N}`.
    pub spoken: Vec<(String, String)>,
}

impl Families {
    /// One of each reach that fits, and that names only members that exist.
    pub fn patterns<T: Item>(&self, item: &T) -> Vec<Pattern<T>> {
        let names = |item: &T| self.names_in(item).len();
        let (count, mut found) = (names(item), Vec::<Pattern<T>>::new());
        for pattern in self.candidates(item) {
            if found.iter().all(|other| other.reach != pattern.reach)
                && self.has_only(&pattern.item, item, |instance| names(instance) == count)
            {
                found.push(pattern);
            }
        }
        found
    }

    /// The patterns that `items` hold whole, and the items that they leave over.
    pub fn gather<T: Item>(&self, items: &[T]) -> (Vec<Pattern<T>>, Vec<T>) {
        /// Every try costs an unfolding, and items that follow no pattern seldom come alone.
        const MOST_MISSES: usize = 12;
        let mut open: FxHashSet<T> = items.iter().map(essence).collect();
        let (mut patterns, mut rest) = (Vec::new(), Vec::new());
        for item in items {
            let is_there = |pattern: &Pattern<T>| {
                self.has_only(&pattern.item, item, |instance| {
                    open.contains(&essence(instance))
                })
            };
            if !open.contains(&essence(item)) {
                continue;
            }
            let candidates = (rest.len() < MOST_MISSES).then(|| self.candidates(item));
            let mut candidates = candidates.unwrap_or_default();
            // The widest first, since a ring holds a line, and all pairs hold a ring.
            candidates.sort_by_key(|pattern| std::cmp::Reverse(pattern.reach as u8));
            candidates.retain(|pattern| pattern.reach != Reach::Pairs || !self.are_all_couples());
            match candidates.into_iter().find(is_there) {
                Some(pattern) => {
                    self.instances(&pattern.item)
                        .iter()
                        .for_each(|one| _ = open.remove(&essence(one)));
                    patterns.push(pattern);
                }
                None => rest.push(item.clone()),
            }
        }
        rest.retain(|item| open.contains(&essence(item)));
        (patterns, rest)
    }

    /// Whether the pattern stands for `item` and for more, and all of them pass.
    fn has_only<T: Item>(&self, pattern: &T, item: &T, test: impl Fn(&T) -> bool) -> bool {
        /// Beyond this, to write every instance out would make the window wait.
        const MOST: usize = 20_000;
        let mut unfolder = super::unfold::Unfolder::new(self.evaluator().within(MOST * 2));
        let bindings = unfolder
            .evaluator
            .bindings(&pattern.clause(), &Default::default());
        let (bindings, own) = (bindings.unwrap_or_default(), essence(item));
        let mut has_own = false;
        let all_pass = bindings.iter().all(|binding| {
            let instance = unfolder.instance_of(pattern, binding);
            has_own |= essence(&instance) == own;
            test(&instance)
        });
        all_pass && has_own && (bindings.len() > 1 || self.are_all_couples())
    }

    /// Among two members one instance must do for a pattern, and a pair is most likely meant as neighbours.
    fn are_all_couples(&self) -> bool {
        self.all().all(|members| members.len() < 3)
    }

    /// The names of members in it, from left to right.
    fn names_in<T: Item>(&self, item: &T) -> Vec<String> {
        let mut names = Vec::new();
        for (_, text) in essence(item).texts() {
            let all = words(text).map(|word| &text[word]);
            names.extend(
                all.filter(|word| self.member_names.contains(*word))
                    .map(str::to_owned),
            );
        }
        names
    }

    fn candidates<T: Item>(&self, item: &T) -> Vec<Pattern<T>> {
        let mut axes: Vec<Axis> = Vec::new();
        for axis in self.all().filter_map(|members| self.axis(members.start)) {
            if !axes.contains(&axis) {
                axes.push(axis);
            }
        }
        let names = self.names_in(item);
        let mut candidates = Vec::new();
        for axis in &axes {
            let tags = names.iter().filter_map(|name| Some(tag_of(name, axis)?.0));
            let tags = Vec::from_iter(IndexSet::<i64>::from_iter(tags));
            let mut add = |reach, clause: String, scope: String, holes: &[String]| {
                let mut item = item.clone();
                for (role, text) in item.texts() {
                    if role != Role::Prose {
                        *text = map_words(text, |word| {
                            let (tag, span) =
                                tag_of(word, axis).filter(|_| self.member_names.contains(word))?;
                            let hole = &holes[tags.iter().position(|other| *other == tag)?];
                            Some(replaced(word, [(span, hole.clone())]))
                        });
                    }
                }
                item.tell_apart(&holes[..if reach == Reach::Pairs { 2 } else { 1 }].join(", "));
                let spoken = (-REACH..=REACH)
                    .filter_map(|by| Some((axis.round(by)?, axis.along(by))))
                    .collect();
                item.replace_clause(&clause);
                candidates.push(Pattern {
                    reach,
                    item,
                    scope,
                    spoken,
                });
            };
            spread(axis, &tags, is_symmetric(&names, axis, item), &mut add);
        }
        candidates
    }
}

/// Calls `add` with each way to repeat these tags along the axis: its reach, its clause, that in
/// words, and a hole for each tag. Wider ranges come first.
fn spread(
    axis: &Axis,
    tags: &[i64],
    is_symmetric: bool,
    add: &mut impl FnMut(Reach, String, String, &[String]),
) {
    let (i, whole, count) = (&axis.index, axis.source(0, 0), axis.values.len() as i64);
    let Some(&first) = tags.first().filter(|_| count > 0) else {
        return;
    };
    let offsets: Vec<i64> = tags.iter().map(|tag| tag - first).collect();
    let half = (count - 1) / 2;
    let round = Vec::from_iter(
        offsets
            .iter()
            .map(|by| (by + half).rem_euclid(count) - half),
    );
    let furthest = REACH.min(tags.len() as i64 - 1);
    let are_near = |offsets: &[i64]| offsets.iter().all(|by| by.abs() <= furthest);
    let pair = ["{a}", "{b}"].map(str::to_owned);
    if are_near(&offsets) && (axis.ends.is_some() || tags.len() == 1) {
        let reach = match tags {
            [_] => Reach::Each,
            _ => Reach::Line,
        };
        let holes: Vec<String> = offsets.iter().map(|&by| axis.along(by)).collect();
        for (low, high, but) in [
            (0, 0, ""),
            (0, 1, " but the last"),
            (1, 0, " but the first"),
            (1, 1, " but the first and the last"),
            (0, 2, " but the last two"),
            (2, 0, " but the first two"),
        ] {
            let clause = format!("{i} in {}", axis.source(low, high));
            add(reach, clause, format!("{i}{but}"), &holes);
        }
    }
    let holes: Option<Vec<_>> = round.iter().map(|&by| axis.round(by)).collect();
    if let Some(holes) = holes.filter(|_| tags.len() > 1 && are_near(&round)) {
        add(Reach::Ring, format!("{i} in {whole}"), i.clone(), &holes);
    }
    if tags.len() == 2 && axis.ends.is_none() && are_near(&round) {
        // A list has no arithmetic, so its neighbours are listed.
        for reach in [Reach::Line, Reach::Ring] {
            let pairs = (0..count).filter_map(|at| {
                let next = if reach == Reach::Ring {
                    (at + round[1]).rem_euclid(count)
                } else {
                    at + round[1]
                };
                let next = axis.values.get(usize::try_from(next).ok()?)?;
                Some(format!("({}, {next})", axis.values[at as usize]))
            });
            let clause = format!("(a, b) in [{}]", Vec::from_iter(pairs).join(", "));
            add(reach, clause, "a and its neighbour b".to_owned(), &pair);
        }
    }
    if tags.len() == 2 {
        let clause = match &axis.ends {
            Some((_, high)) if is_symmetric && offsets[1] > 0 => {
                format!("a in {whole}, b in a + 1..{high}")
            }
            Some((low, _)) if is_symmetric => {
                format!("a in {whole}, b in {low}..{}", plus("a", -1))
            }
            _ => format!("a in {whole}, b in {whole} if a != b"),
        };
        add(Reach::Pairs, clause, "pair a, b".to_owned(), &pair);
    }
}

/// A number; or in a list, the place of the value.
fn tag_of(word: &str, axis: &Axis) -> Option<(i64, Range<usize>)> {
    let listed = |(value, at): (&Value, i64)| Some((at, find_tag(word, &value.to_string())?));
    let listed = axis.values.iter().zip(0..).filter_map(listed);
    match axis.ends {
        Some(_) => number_in(word),
        None => listed.max_by_key(|(_, span)| span.len()),
    }
}

/// Whether it is a conjunction of two things that are said alike of two members, as in `A1@on & A2@on`.
fn is_symmetric<T: Item>(names: &[String], axis: &Axis, item: &T) -> bool {
    let untagged = |side: &str| {
        map_words(side.trim(), |word| {
            let (_, span) = tag_of(word, axis).filter(|_| names.iter().any(|name| name == word))?;
            Some(replaced(word, [(span, String::new())]))
        })
    };
    let mut item = essence(item);
    let (role, text) = item.texts().swap_remove(0);
    let sides = text.split_once('&');
    let sides = sides.filter(|_| role == Role::Expression && names.len() == 2);
    sides.is_some_and(|(left, right)| untagged(left) == untagged(right))
}

/// The item without what only describes it.
pub(crate) fn essence<T: Item>(item: &T) -> T {
    let mut item = item.clone();
    let prose = item
        .texts()
        .into_iter()
        .filter(|(role, _)| *role == Role::Prose);
    prose.for_each(|(_, text)| text.clear());
    item
}
