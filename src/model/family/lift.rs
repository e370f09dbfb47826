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
use super::item::{Field, Item, Walk};
use super::role::Role;
use super::unfold::Unfolder;
use super::value::Binding;
use super::words::{holes, map_words, replaced};
use crate::model::{Component, Element, Project, Variable};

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
        let mut lifted = new.clone();
        let versions = [&mut self.written.clone(), &mut old.clone(), &mut lifted];
        Project::inside(&mut Lifting(&mut lifter, versions, &Binding::default()));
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
        let inside = holes(word).filter(|hole| hole.len() > 1).map(|hole| {
            let span = hole.start + 1..hole.end;
            (
                span.clone(),
                rename_constant(&word[span], Role::Clause, old, new),
            )
        });
        replaced(word, inside)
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

/// The inside of an item, or of the project, under a binding: as it is written, as it unfolded, and as it is to be.
struct Lifting<'a, 'b, P>(&'a mut Lifter<'b>, [&'a mut P; 3], &'a Binding);

impl<P> Walk<P> for Lifting<'_, '_, P> {
    fn list<T: Item>(&mut self, field: Field<P, Vec<T>>, _: impl Fn(usize) -> Element) {
        let (lifter, [written, old, new], binding) = self.at(field);
        *new = lifter.list(written, old, new, binding);
    }

    fn condition(&mut self, field: Field<P, String>, _: Element) {
        let (lifter, [written, old, new], binding) = self.at(field);
        *new = match old == new {
            true => written.clone(),
            false => lifter
                .vocabulary
                .text(written, new, Role::Expression, binding),
        };
    }

    /// A formula stays while the value that it gave does.
    fn formulas(&mut self, field: Field<P, Variable>) {
        let (_, [written, old, new], _) = self.at(field);
        let [low, high, initial] = written.formulas.clone();
        new.formulas = Default::default();
        if let (Some(range), Some(old), Some(was)) = (&mut new.range, old.range, written.range) {
            if range.0 == old.0 {
                (range.0, new.formulas[0]) = (was.0, low);
            }
            if range.1 == old.1 {
                (range.1, new.formulas[1]) = (was.1, high);
            }
        }
        if new.initial == old.initial {
            (new.initial, new.formulas[2]) = (written.initial, initial);
        }
    }

    fn guard(&mut self, field: Field<P, String>) {
        let (lifter, [written, _, new], _) = self.at(field);
        if new != written
            && let Some(guard) = lifter.vocabulary.within_the_line(new)
        {
            *new = guard;
        }
    }

    fn enter(&mut self, field: Field<P, Component>) {
        let (lifter, [written, old, new], _) = self.at(field);
        lifter.vocabulary.enter(Some(written));
        if new.requirement == old.requirement {
            new.requirement = written.requirement;
        }
    }

    fn leave(&mut self) {
        self.0.vocabulary.enter(None);
    }
}

impl<'b, P> Lifting<'_, 'b, P> {
    fn at<T>(&mut self, field: Field<P, T>) -> (&mut Lifter<'b>, [&mut T; 3], &Binding) {
        (self.0, self.1.each_mut().map(|whole| field(whole)), self.2)
    }
}

impl Lifter<'_> {
    /// Makes the change from `old` to `new` in `written`, which may have had other changes since it
    /// unfolded to `old`.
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
            fits.extend(fates.iter().map(|fate| fate.wanted().is_some()));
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
        let unfit = fates.iter().zip(fits).filter(|(_, fits)| !fits);
        let mut exceptions = Vec::from_iter(unfit.map(|(fate, _)| fate));
        if exceptions.is_empty() {
            return vec![template];
        }
        let mut items = Vec::new();
        if exceptions.len() == fates.len() || exceptions.len() > MOST_EXCEPTIONS && !T::CHANGES_ALL
        {
            exceptions = fates.iter().collect();
        } else {
            let left_out: Vec<_> = exceptions.iter().map(|fate| &fate.binding).collect();
            let evaluator = &self.unfolder.evaluator;
            let clause = Clause::without(&template.clause(), &left_out, around, evaluator);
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
        template.replace_clause(&clause);
        let versions = [&mut template, &mut before, &mut lifted];
        T::inside(0, &mut Lifting(self, versions, binding));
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

    let [mut olds, mut news] = [old, new].map(|list| Vec::from_iter(head..list.len() - tail));
    for by_name in [false, true] {
        let key = |item| T::name(item).filter(|_| by_name).ok_or(item);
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
