//! Models that are meant to end: a workflow, and a puzzle whose final state is its goal.

use super::build::{Part, project, risk};
use crate::model::{Definition, Project};

pub(super) fn approval() -> Project {
    let mut project = project(
        "Approval workflow",
        "A request ends paid or refused, and to end is no deadlock. But money that is reserved too early is never \
         spent if the request is then refused. Synthesise finds the rules that keep a proper end in reach.",
    );
    let places = [
        ("draft", (90.0, 110.0)),
        ("submitted", (300.0, 110.0)),
        ("approved", (510.0, 110.0)),
        ("refused", (300.0, 230.0)),
        ("paid", (510.0, 230.0)),
    ];
    let mut request = Part::new("Request", places);
    request.step("draft", "submit", "submitted");
    request.step("submitted", "sendBack", "draft");
    request.step("submitted", "approve", "approved");
    request.step("submitted", "refuse", "refused");
    request.step("approved", "pay", "paid");
    request.ends_at(&["refused", "paid"]);
    request.place(&mut project, (0.0, 0.0));

    let places = [
        ("free", (90.0, 110.0)),
        ("reserved", (350.0, 110.0)),
        ("spent", (350.0, 230.0)),
    ];
    let mut budget = Part::new("Budget", places);
    budget
        .step("free", "reserve", "reserved")
        .when("!Request@refused");
    budget.step("reserved", "pay", "spent");
    budget.ends_at(&["free", "spent"]);
    budget.place(&mut project, (80.0, 350.0));
    project.uncontrollable = ["sendBack", "approve", "refuse"].map(String::from).into();
    project
}

pub(super) fn river() -> Project {
    let mut project = project(
        "River crossing",
        "A farmer must row a wolf, a goat and a cabbage across, one at a time, and never leave one with what it \
         eats. The final state is the goal. Synthesise finds the waits under which nothing is eaten and the goal \
         stays in reach.",
    );
    let banks = |width: f32| [("near", (90.0, 130.0)), ("far", (90.0 + width, 130.0))];
    let mut farmer = Part::new("Farmer", banks(260.0));
    farmer.step("near", "rowOver", "far");
    farmer.step("far", "rowBack", "near");
    let mut passengers = Vec::new();
    for name in ["Wolf", "Goat", "Cabbage"] {
        let mut passenger = Part::new(name, banks(200.0));
        for part in [&mut farmer, &mut passenger] {
            part.cycle([format!("take{name}"), format!("return{name}")]);
        }
        passenger.ends_at(&["far"]);
        passengers.push(passenger);
    }
    farmer.ends_at(&["far"]);
    farmer.place(&mut project, (0.0, 0.0));
    let cells = [(1.0, 0.0), (1.0, 1.0), (0.0, 1.0)];
    for (passenger, cell) in passengers.into_iter().zip(cells) {
        passenger.place(&mut project, cell);
    }

    project.definitions = vec![Definition::new("unwatched", "Goat@far != Farmer@far")];
    project.risks = vec![
        risk("the wolf eats the goat", "unwatched & Wolf@far == Goat@far"),
        risk(
            "the goat eats the cabbage",
            "unwatched & Cabbage@far == Goat@far",
        ),
    ];
    project.allow_waits = true;
    project
}
