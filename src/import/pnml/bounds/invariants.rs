//! Bounds from weighted sums of tokens that no transition increases.
//!
//! Linear programming proposes the weights that bound some places best. It works in floating point, so a proposal
//! counts only after it has been checked in whole numbers.

use std::collections::BTreeSet;

use microlp::{ComparisonOp, OptimizationDirection, Problem};

use super::Occupancy;
use crate::control::{Control, Stop};
use crate::import::pnml::net::{Net, Place, PlaceId, Tokens};

/// In coefficients, summed over the programs. It serves each place of a net with some thousand arcs.
const EFFORT: usize = 1_500_000;

/// Tightens `possible`. What `seen` shows to be tight already is not tried.
pub(super) fn narrow(
    net: &Net,
    possible: &mut Occupancy,
    seen: &Occupancy,
    control: &Control,
) -> Result<(), Stop> {
    let gains = Gains::of(net, possible);
    let size = net.places.len() + gains.0.iter().map(Vec::len).sum::<usize>();
    let mut programs = EFFORT / size.max(1) + 1;
    let places = (0..net.places.len()).map(|place| vec![place]);
    for goal in seen.sequential(net).cloned().chain(places) {
        let tight = matches!(goal[..], [place] if possible.most[place] <= seen.most[place]);
        if tight || possible.is_sequential(&goal) {
            continue;
        }
        control.poll()?;
        if programs == 0 {
            // One sum for all that are left is loose, but it is a bound.
            gains.bound(net, &possible.unbounded(), possible);
            break;
        }
        programs -= 1;
        gains.bound(net, &goal, possible);
    }
    Ok(())
}

/// For each transition that may fire, the most that it adds to each place.
struct Gains(BTreeSet<Vec<(PlaceId, i64)>>);

impl Gains {
    fn of(net: &Net, possible: &Occupancy) -> Self {
        let rows = net.transitions.iter().filter_map(|transition| {
            let effects = || transition.effects.iter();
            let may_fire = effects().all(|effect| effect.needs <= possible.most[effect.place]);
            let changes = effects().map(|effect| (effect.place, effect.gain()));
            may_fire.then(|| changes.filter(|&(_, gain)| gain != 0).collect::<Vec<_>>())
        });
        let rows = rows.filter(|row| row.iter().any(|&(_, gain)| gain > 0));
        Self(rows.collect())
    }

    /// Records all that follows from the smallest sum that counts each place of `goal`, if there is one.
    fn bound(&self, net: &Net, goal: &[PlaceId], possible: &mut Occupancy) {
        let weights = self
            .propose(net, goal)
            .and_then(|weights| whole_numbers(&weights));
        let Some(weights) = weights.filter(|weights| self.never_increase(weights)) else {
            return;
        };
        let held = |(place, weight): (&Place, &i128)| i128::from(place.tokens) * weight;
        let total: i128 = net.places.iter().zip(&weights).map(held).sum();
        let counted = Vec::from_iter((0..weights.len()).filter(|&place| weights[place] > 0));
        for &place in &counted {
            let most = Tokens::try_from(total / weights[place]).unwrap_or(Tokens::MAX);
            possible.most[place] = possible.most[place].min(most);
            if 2 * weights[place] > total {
                let excludes = |&&other: &&PlaceId| weights[place] + weights[other] > total;
                for &other in counted.iter().filter(excludes) {
                    possible.separate(place, other);
                }
            }
        }
    }

    fn propose(&self, net: &Net, goal: &[PlaceId]) -> Option<Vec<f64>> {
        let mut least = vec![0.0; net.places.len()];
        for &place in goal {
            least[place] = 1.0;
        }
        let mut problem = Problem::new(OptimizationDirection::Minimize);
        let weight = |(place, least): (&Place, f64)| {
            problem.add_var(place.tokens.into(), (least, f64::INFINITY))
        };
        let weights = Vec::from_iter(net.places.iter().zip(least).map(weight));
        for row in &self.0 {
            let change = row.iter().map(|&(at, gain)| (weights[at], gain as f64));
            problem.add_constraint(change, ComparisonOp::Le, 0.0);
        }
        let solution = problem.solve().ok()?.into_solution().ok()?;
        Some(weights.iter().map(|&it| solution.var_value(it)).collect())
    }

    fn never_increase(&self, weights: &[i128]) -> bool {
        let term = |&(place, gain): &(PlaceId, i64)| weights[place] * i128::from(gain);
        let change = |row: &[_]| row.iter().map(term).sum::<i128>();
        weights.iter().all(|&weight| weight >= 0) && self.0.iter().all(|row| change(row) <= 0)
    }
}

/// The values times their common denominator, if they are near to fractions of a modest size.
fn whole_numbers(values: &[f64]) -> Option<Vec<i128>> {
    const LARGEST: f64 = 1e15;
    let mut scale = 1.0;
    for value in values {
        scale *= denominator(value * scale)?;
    }
    let scaled = values.iter().map(|value| (value * scale).round());
    scaled
        .map(|value| (value.abs() < LARGEST).then_some(value as i128))
        .collect()
}

/// By continued fractions.
fn denominator(value: f64) -> Option<f64> {
    const TOLERANCE: f64 = 1e-6;
    const LARGEST: f64 = 1e7;
    let mut before = 0.0;
    let mut denominator = 1.0;
    let mut rest = value - value.floor();
    while denominator < LARGEST {
        let scaled = value * denominator;
        if (scaled - scaled.round()).abs() < TOLERANCE {
            return Some(denominator);
        }
        let inverse = rest.recip();
        (before, denominator) = (denominator, inverse.floor() * denominator + before);
        rest = inverse.fract();
    }
    None
}
