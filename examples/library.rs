//! Giveway as a library: find a deadlock, cure it, and confirm the cure.
//!
//! Run it with `cargo run --example library`.

use giveway::{Control, Options, Project, Synthesis, System, check, synthesise};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let system = System::new(&Project::from_ron(include_str!("philosophers.ron"))?)?;
    let control = Control::default();

    if let Some(counterexample) = check(&system, &[], &control)?.counterexample() {
        println!(
            "Without rules it fails after {}.",
            counterexample.interactions().join(", ")
        );
    }
    match synthesise(&system, Options::default(), &control) {
        Synthesis::Solved(solution) => {
            solution.rules().iter().for_each(|rule| println!("{rule}"));
            println!(
                "With them it is {:?}.",
                check(&system, solution.rules(), &control)?.verdict()
            );
        }
        Synthesis::Impossible => println!("No rules can help."),
        Synthesis::Unknown(reason) => println!("No answer: {reason}."),
    }
    Ok(())
}
