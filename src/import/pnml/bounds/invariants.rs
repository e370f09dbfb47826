//! Bounds from weighted sums of tokens that no transition increases.
//!
//! Linear programming proposes the weights that bound some places best. It works in floating point, so a proposal
//! counts only after it has been checked in whole numbers.

use std::collections::BTreeSet;

use microlp::{ComparisonOp, OptimizationDirection, Problem};

use super::Occupancy;
use crate::control::{Control, Stop};
use crate::import::pnml::net::{Net, PlaceId, Tokens};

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
    let places = 0..net.places.len();
    let units = net
        .units
        .iter()
        .filter(|unit| seen.is_sequential(&unit.places));
    let goals = units
        .map(|unit| unit.places.clone())
        .chain(places.clone().map(|place| vec![place]));
    for goal in goals {
        let tight = matches!(goal[..], [place] if possible.most[place] <= seen.most[place]);
        if tight || possible.is_sequential(&goal) {
            continue;
        }
        control.poll()?;
        if programs == 0 {
            // One sum for all that are left is loose, but it is a bound.
            let rest: Vec<_> = places
                .filter(|&place| !possible.is_bounded(place))
                .collect();
            gains.bound(net, &rest, possible);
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
        Self(
            rows.filter(|row| row.iter().any(|&(_, gain)| gain > 0))
                .collect(),
        )
    }

    /// Records all that follows from the smallest sum that counts each place of `goal`, if there is one.
    fn bound(&self, net: &Net, goal: &[PlaceId], possible: &mut Occupancy) {
        let weights = self
            .propose(net, goal)
            .and_then(|weights| whole_numbers(&weights));
        let Some(weights) = weights.filter(|weights| self.never_increase(weights)) else {
            return;
        };
        let held = net.places.iter().map(|place| i128::from(place.tokens));
        let total: i128 = held
            .zip(&weights)
            .map(|(tokens, weight)| tokens * weight)
            .sum();
        let counted: Vec<_> = (0..weights.len())
            .filter(|&place| weights[place] > 0)
            .collect();
        for &place in &counted {
            let most = Tokens::try_from(total / weights[place]).unwrap_or(Tokens::MAX);
            possible.most[place] = possible.most[place].min(most);
            if 2 * weights[place] > total {
                for &other in counted
                    .iter()
                    .filter(|&&other| weights[place] + weights[other] > total)
                {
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
        let weights: Vec<_> = net
            .places
            .iter()
            .zip(least)
            .map(|(place, least)| problem.add_var(place.tokens.into(), (least, f64::INFINITY)))
            .collect();
        for row in &self.0 {
            let change = row
                .iter()
                .map(|&(place, gain)| (weights[place], gain as f64));
            problem.add_constraint(change, ComparisonOp::Le, 0.0);
        }
        let solution = problem.solve().ok()?.into_solution().ok()?;
        Some(
            weights
                .into_iter()
                .map(|weight| solution.var_value(weight))
                .collect(),
        )
    }

    fn never_increase(&self, weights: &[i128]) -> bool {
        let change = |row: &[(PlaceId, i64)]| -> i128 {
            row.iter()
                .map(|&(place, gain)| weights[place] * i128::from(gain))
                .sum()
        };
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
