//! The searches that can prove: each ends in rules or in "impossible".

mod branch;
mod cegis;
mod direct;
mod lowest;
mod nogood;
mod sparing;
mod turns;

pub(super) use cegis::Cegis;
pub(super) use direct::{DirectFix, Fix};
pub(super) use lowest::Lowest;
pub(super) use sparing::Sparing;
pub(super) use turns::{Turn, Win};

use self::branch::Branching;
use self::turns::{Contender, in_turns};
use super::effort::LOWEST_WAITS;
use super::options::Refine;
use super::problem::Position;
use crate::work::{Meter, Metered};

/// `None` only where rules may name some cases and not their siblings; see `Frame::lacks_words`.
pub(super) fn by_branching(root: &Position<'_>, meter: &Meter<'_>) -> Metered<Option<Win>> {
    let plain = plain_root(root, meter)?;
    let mut exact = Branching::new(root, meter);
    let mut contenders = vec![Contender::new("branching", move || exact.turn())];
    if let Some(plain) = &plain {
        let mut plain = Branching::new(plain, meter);
        let contender = Contender::new("branching on plain rules", move || plain.turn());
        contenders.push(contender.proving_nothing());
    }
    if let Some(mut lowest) = Lowest::new(root) {
        let contender = Contender::new("the lowest case", move || lowest.turn(meter));
        contenders.push(contender.waiting(LOWEST_WAITS));
    }
    in_turns(contenders, meter)
}

/// Never `None`.
pub(super) fn by_counterexamples(root: &Position<'_>, meter: &Meter<'_>) -> Metered<Option<Win>> {
    let plain = plain_root(root, meter)?;
    let alphabet = root.setting().split_alphabet();
    let mut exact = Cegis::new(root, alphabet, None, meter)?;
    let mut contenders = vec![Contender::new("counterexamples", move || exact.turn())];
    if let Some(plain) = &plain {
        let alphabet = plain.setting().base_alphabet();
        let mut plain = Cegis::new(plain, alphabet, None, meter)?;
        let contender = Contender::new("counterexamples to plain rules", move || plain.turn());
        contenders.push(contender.proving_nothing());
    }
    in_turns(contenders, meter)
}

/// Plain rules decide more at a stroke, and location-aware ones clash less, so both are tried.
/// `None` if there is no difference, or no plain solution.
fn plain_root<'a>(root: &Position<'a>, meter: &Meter<'_>) -> Metered<Option<Position<'a>>> {
    let setting = root.setting();
    if setting.split_alphabet().len() == setting.base_alphabet().len() {
        return Ok(None);
    }
    root.narrowed(&setting.with_refine(Refine::Off), meter)
}
