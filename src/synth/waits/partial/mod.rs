//! Waits on arrows that are too few for the ideal: some good moves must be given up.

mod game;
mod kept;
mod listed;
mod search;
mod sets;
mod vetoes;

pub(crate) use self::search::Searching;

use self::listed::ListedGame;
use self::search::Search;
use self::sets::SymbolicGame;
use self::vetoes::VetoGraph;
use crate::synth::effort::{LISTING_THE_IDEAL, MOST_LISTED_FOR_WAITS};
use crate::synth::ideal::{Plant, Supervisor};
use crate::work::{Meter, Metered};

/// A search on a listed graph if the ideal is small, and on sets if it is not.
pub(crate) fn search<'a>(
    plant: Plant<'a>,
    ideal: &'a Supervisor,
    meter: &Meter<'_>,
) -> Metered<Box<dyn Searching + 'a>> {
    let states = ideal.states.count(meter)?.to_u64();
    if states.is_some_and(|states| states <= MOST_LISTED_FOR_WAITS)
        && let Some(graph) =
            meter.within(LISTING_THE_IDEAL, || VetoGraph::list(plant, ideal, meter))?
    {
        return Ok(Box::new(Search::new(ListedGame::new(plant, graph))));
    }
    Ok(on_sets(plant, ideal))
}

pub(crate) fn on_sets<'a>(plant: Plant<'a>, ideal: &'a Supervisor) -> Box<dyn Searching + 'a> {
    Box::new(Search::new(SymbolicGame::new(plant, ideal)))
}
