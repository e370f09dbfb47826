//! Waits on arrows that are too few for the ideal: some good moves must be given up.

mod game;
mod kept;
mod listed;
mod nearby;
mod search;
mod sets;
mod slices;
mod vetoes;

pub(crate) use self::game::Score;
pub(crate) use self::nearby::nearby;
pub(crate) use self::search::Searching;
pub(crate) use self::slices::slices;

use self::listed::ListedGame;
use self::search::Search;
use self::sets::SymbolicGame;
use self::vetoes::VetoGraph;
use crate::synth::effort::{LISTING_THE_IDEAL, MOST_LISTED_FOR_WAITS};
use crate::synth::ideal::{Plant, Supervisor};
use crate::work::{Meter, Metered, Work};

/// A search on a listed graph if the ideal is small, and on sets if it is not.
pub(crate) fn search<'a>(
    plant: Plant<'a>,
    ideal: &'a Supervisor,
    meter: &Meter<'_>,
) -> Metered<Box<dyn Searching + 'a>> {
    if is_listed(ideal, meter)?
        && let Some(graph) =
            meter.within(LISTING_THE_IDEAL, || VetoGraph::list(plant, ideal, meter))?
    {
        return Ok(Box::new(Search::new(ListedGame::new(plant, graph))));
    }
    Ok(on_sets(plant, ideal))
}

pub(crate) fn is_listed(ideal: &Supervisor, meter: &Meter<'_>) -> Metered<bool> {
    let states = ideal.states.count(meter)?.to_u64();
    Ok(states.is_some_and(|states| states <= MOST_LISTED_FOR_WAITS))
}

/// A search on sets that has taken from `known` the waits that it does not need, as far as `budget` goes.
pub(crate) fn widened<'a>(
    plant: Plant<'a>,
    ideal: &'a Supervisor,
    known: &Supervisor,
    budget: Work,
    meter: &Meter<'_>,
) -> Metered<Box<dyn Searching + 'a>> {
    let mut search = Search::new(SymbolicGame::new(plant, ideal));
    meter.within(budget, || search.shed(known.clone(), meter))?;
    Ok(Box::new(search))
}

pub(crate) fn on_sets<'a>(plant: Plant<'a>, ideal: &'a Supervisor) -> Box<dyn Searching + 'a> {
    Box::new(Search::new(SymbolicGame::new(plant, ideal)))
}
