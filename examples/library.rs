//! Giveway as a library: find a deadlock, learn why no rules cure it, add the arrows with which
//! some do, and print each controller's table.
//!
//! Run it with `cargo run --example library`.

use giveway::export::{Exporter, Format, Output};
use giveway::{Control, Options, Request, Synthesis, System, check, examples};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut project = examples::named("philosophers-silent", None)?;
    let (system, control) = (System::new(&project)?, Control::default());
    if let Some(counterexample) = check(&system, &[], &control)?.counterexample() {
        println!("Without rules, {counterexample}.");
    }

    let request = Request::new(&system, Options::default());
    if let Some(cause) = request.explain(&control)? {
        println!("{cause}");
    }
    let Synthesis::Solved(solution) = request.suggest(&control) else {
        return Err("no arrows were found".into());
    };
    for arrow in solution.store_in(&mut project)? {
        println!("{} now informs {}.", arrow.from, arrow.to);
    }

    if let Output::Text(tables) = Exporter::new(&project)?.write(Format::Markdown, "tables")? {
        println!("\n{tables}");
    }
    Ok(())
}
