//! Lifting: carries a change of the unfolding back into the project as it is written.
//!
//! Each list is compared before and after, and each difference is traced to the item that it came
//! from. A change to one member of a family of components becomes a change to the family. Any other
//! item with a clause changes only if all its instances have changed alike; otherwise those that
//! differ leave its clause, and are written out. What was not touched stays as it was written.

use rustc_hash::FxHashMap;

use super::Families;
use super::clause::Clause;
use super::generalise::Vocabulary;
use super::item::{Item, Lift};
use super::role::Role;
use super::unfold::Unfolder;
use super::value::Binding;
use super::words::{holes, map_words, replaced};
use crate::model::{Component, Layout, Project};

/// A clause with more exceptions than this would be longer than it is worth.
const MOST_EXCEPTIONS: usize = 30;

impl Families {
    /// The project as it must be written to unfold to `new`, where it now unfolds to `old`. It has
    /// the geometry of `new`.
    pub fn lift(&self, old: &Project, new: &Project) -> Project {
        let mut lifter = Lifter {
            unfolder: Unfolder::new(self.evaluator()),
            vocabulary: Vocabulary::new(self),
        };
        let (written, none) = (&self.written, &Binding::default());
        macro_rules! list {
            ($($field:ident).+) => {
                lifter.list(&written.$($field).+, &old.$($field).+, &new.$($field).+, none)
            };
        }
        macro_rules! condition {
            ($field:ident) => {
                match old.$field == new.$field {
                    true => written.$field.clone(),
                    false => {
                        lifter
                            .vocabulary
                            .text(&written.$field, &new.$field, Role::Expression, none)
                    }
                }
            };
        }
        let mut lifted = Project {
            name: new.name.clone(),
            description: new.description.clone(),
            definitions: list!(definitions),
            components: list!(components),
            initial_when: condition!(initial_when),
            final_when: condition!(final_when),
            hosts: list!(hosts),
            informs: list!(informs),
            everyone_informs: new.everyone_informs,
            priorities: list!(priorities),
            forbidden: list!(forbidden),
            risks: list!(risks),
            uncontrollable: list!(uncontrollable),
            keep_alive: list!(keep_alive),
            allow_waits: new.allow_waits,
            rules: list!(rules),
            waits: list!(waits),
            about: list!(about),
            layout: Layout {
                groups: list!(layout.groups),
                ..new.layout.clone()
            },
        };
        if old.definitions.len() == new.definitions.len() {
            for (was, is) in old.definitions.iter().zip(&new.definitions) {
                if was.name != is.name && self.constant(&was.name).is_some() {
                    lifted.visit(&mut |role, text| {
                        *text = rename_constant(text, role, &was.name, &is.name)
                    });
                }
            }
        }
        lifted
    }
}

impl Project {
    /// Makes a change to the unfolding, and keeps the families as far as it allows.
    pub(crate) fn change_unfolding<R>(&mut self, change: impl FnOnce(&mut Self) -> R) -> R {
        if !self.has_families() {
            return change(self);
        }
        let (families, old) = Families::of(self.clone());
        let mut new = old.clone();
        let result = change(&mut new);
        let mut lifted = families.lift(&old, &new);
        if new.layout.components == old.layout.components {
            lifted.layout.components = families.written.layout.components;
        }
        *self = lifted;
        result
    }
}

/// In holes and clauses, where the unfolding does not show it.
fn rename_constant(text: &str, role: Role, old: &str, new: &str) -> String {
    let in_holes = |word: &str| {
        let inside = holes(word)
            .filter(|hole| hole.len() > 1)
            .map(|hole| hole.start + 1..hole.end);
        replaced(
            word,
            inside.map(|span| {
                (
                    span.clone(),
                    rename_constant(&word[span], Role::Clause, old, new),
                )
            }),
        )
    };
    map_words(text, |word| {
        let at = word.as_ptr().addr() - text.as_ptr().addr();
        let (before, after) = (&text[..at], &text[at + word.len()..]);
        let is_dot = |c: char| c == '.' && !before.ends_with("..") && !after.starts_with("..");
        let is_qualified = before.ends_with(|c| c == '@' || is_dot(c))
            || after.starts_with(|c| c == '@' || is_dot(c));
        let is_bare = matches!(role, Role::Clause | Role::Expression) && !is_qualified;
        Some(if is_bare && word == old {
            new.to_owned()
        } else {
            in_holes(word)
        })
    })
}

struct Lifter<'a> {
    unfolder: Unfolder,
    vocabulary: Vocabulary<'a>,
}

/// An instance, and what has become of it: nothing, or `(old, new)`, where `None` is its removal.
struct Fate<'a, T> {
    binding: Binding,
    instance: T,
    change: Option<(&'a T, Option<&'a T>)>,
}

impl Lift for Lifter<'_> {
    fn list<T: Item>(&mut self, written: &[T], old: &[T], new: &[T], around: &Binding) -> Vec<T> {
        if old == new {
            return written.to_vec();
        }
        if around.0.is_empty() && written == old {
            return new.to_vec();
        }
        let (instances, origins) = self.unfolder.instances(written, around);
        let (to_old, to_new) = (align(&instances, old), align(old, new));
        let mut is_added = vec![true; new.len()];
        to_new.iter().flatten().for_each(|&n| is_added[n] = false);
        let has_changed = instances != old;
        let added = new.iter().zip(is_added).filter(|(_, is_added)| *is_added);
        let added = added.filter(|(item, _)| !(has_changed && instances.contains(item)));
        let added: Vec<&T> = added.map(|(item, _)| item).collect();

        let mut fates = Vec::from_iter(written.iter().map(|_| Vec::new()));
        for ((instance, origin), o) in instances.into_iter().zip(origins).zip(to_old) {
            let change = o.map(|o| (&old[o], to_new[o].map(|n| &new[n])));
            fates[origin.item].push(Fate {
                binding: origin.binding,
                instance,
                change: change.filter(|&(old, new)| Some(old) != new),
            });
        }
        let mut lifted = Vec::new();
        for (item, fates) in written.iter().zip(fates) {
            lifted.extend(self.follow(item, &fates, around));
        }
        lifted.extend(added.into_iter().map(|item| self.item(None, item, around)));
        lifted
    }

    fn enter(&mut self, family: Option<&Component>) {
        self.vocabulary.enter(family);
    }

    fn within_the_line(&self, guard: &str) -> Option<String> {
        self.vocabulary.within_the_line(guard)
    }
}

impl Lifter<'_> {
    /// What is to stand for a written item.
    fn follow<T: Item>(&mut self, written: &T, fates: &[Fate<'_, T>], around: &Binding) -> Vec<T> {
        let mut changed = fates.iter().filter_map(|fate| match fate.change {
            Some((old, Some(new))) => Some((&fate.binding, old, new)),
            _ => None,
        });
        let mut template = written.clone();
        let mut fits: Vec<bool> = Vec::new();
        if T::CHANGES_ALL || written.clause().is_empty() {
            for (binding, old, new) in changed {
                if self.unfolder.instance_of(&template, binding) != *new {
                    template = self.item(Some((&template, old)), new, binding);
                }
            }
            fits.extend(
                fates
                    .iter()
                    .map(|fate| !matches!(fate.change, Some((_, None)))),
            );
        } else {
            fits.extend(fates.iter().map(|fate| fate.change.is_none()));
            if let Some((binding, old, new)) = changed.next() {
                let candidate = self.item(Some((written, old)), new, binding);
                let mut is_met = |fate: &Fate<'_, T>| {
                    fate.wanted() == Some(&self.unfolder.instance_of(&candidate, &fate.binding))
                };
                let met: Vec<bool> = fates.iter().map(&mut is_met).collect();
                let count = |all: &[bool]| all.iter().filter(|fits| **fits).count();
                if count(&met) > count(&fits) {
                    (template, fits) = (candidate, met);
                }
            }
        }
        let mut exceptions: Vec<_> = fates
            .iter()
            .zip(fits)
            .filter(|(_, fits)| !fits)
            .map(|(fate, _)| fate)
            .collect();
        if exceptions.is_empty() {
            return vec![template];
        }
        let mut items = Vec::new();
        if exceptions.len() == fates.len() || exceptions.len() > MOST_EXCEPTIONS && !T::CHANGES_ALL
        {
            exceptions = fates.iter().collect();
        } else {
            let left_out: Vec<_> = exceptions.iter().map(|fate| &fate.binding).collect();
            let clause = Clause::without(
                &template.clause(),
                &left_out,
                around,
                &self.unfolder.evaluator,
            );
            template.replace_clause(&clause);
            items.push(template);
        }
        let survivors = exceptions.into_iter().filter_map(Fate::wanted);
        items.extend(survivors.map(|item| self.item(None, item, around)));
        items
    }

    /// `new` as it is to be written. If it `was` there before: as written, and as unfolded.
    fn item<T: Item>(&mut self, was: Option<(&T, &T)>, new: &T, binding: &Binding) -> T {
        let mut lifted = new.clone();
        let Some((written, old)) = was else {
            for (role, text) in lifted.texts() {
                *text = self.vocabulary.text("", text, role, binding);
            }
            return lifted;
        };
        // A clause that was typed, or a pattern that was chosen, is written already.
        if !new.clause().is_empty() {
            return lifted;
        }
        let (mut template, mut before) = (written.clone(), old.clone());
        let clause = template.replace_clause("");
        let (templates, olds) = (template.texts(), before.texts());
        for (k, (role, text)) in lifted.texts().into_iter().enumerate() {
            if role == Role::Prose && clause.is_empty() {
                continue;
            }
            // An assignment that is deleted moves those after it.
            let is_same = |j: &usize| {
                olds.get(*j)
                    .is_some_and(|(r, old)| *r == role && *old == text)
            };
            let kept = (k..olds.len()).find(is_same).and_then(|j| templates.get(j));
            *text = match (kept, templates.get(k)) {
                (Some((_, kept)), _) => (*kept).clone(),
                (None, was) => {
                    self.vocabulary
                        .text(was.map_or("", |(_, was)| was), text, role, binding)
                }
            };
        }
        lifted.replace_clause(&clause);
        lifted.lift_inside(written, old, binding, self);
        lifted
    }
}

impl<T> Fate<'_, T> {
    fn wanted(&self) -> Option<&T> {
        self.change.map_or(Some(&self.instance), |(_, new)| new)
    }
}

/// For each old item, the new one that it has become: an equal one, or one of its name, or, if as
/// many are left over on both sides, the next of those.
fn align<T: Item>(old: &[T], new: &[T]) -> Vec<Option<usize>> {
    let head = old.iter().zip(new).take_while(|(a, b)| a == b).count();
    let ends = old[head..].iter().rev().zip(new[head..].iter().rev());
    let tail = ends.take_while(|(a, b)| a == b).count();
    let mut partners: Vec<_> = (0..head).map(Some).collect();
    partners.resize(old.len() - tail, None);
    partners.extend((new.len() - tail..new.len()).map(Some));

    let (mut olds, mut news): (Vec<_>, Vec<_>) = (
        (head..old.len() - tail).collect(),
        (head..new.len() - tail).collect(),
    );
    for by_name in [false, true] {
        let key = |item| {
            if by_name {
                T::name(item).ok_or(item)
            } else {
                Err(item)
            }
        };
        let mut waiting = FxHashMap::<_, Vec<usize>>::default();
        for &n in news.iter().rev() {
            waiting.entry(key(&new[n])).or_default().push(n);
        }
        olds.retain(|&o| {
            partners[o] = waiting.get_mut(&key(&old[o])).and_then(Vec::pop);
            partners[o].is_none()
        });
        news = waiting.into_values().flatten().collect();
        news.sort_unstable();
    }
    if olds.len() == news.len() {
        olds.into_iter()
            .zip(news)
            .for_each(|(o, n)| partners[o] = Some(n));
    }
    partners
}
