use std::path::Path;

use super::*;
use crate::model::{System, validate};

#[test]
fn the_files_equal_the_generators() {
    for example in CATALOGUE {
        let path =
            Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("examples/{}.ron", example.name));
        let advice = format!("run: giveway example {0} -o examples/{0}.ron", example.name);
        assert!(
            Project::load(path).expect(&advice) == example.project(),
            "{advice}"
        );
    }
}

#[test]
fn every_example_is_described_and_draws_no_warning() {
    for example in CATALOGUE {
        let project = example.project();
        assert_eq!(validate(&project).problems, [], "{}", example.name);
        assert!(!project.description.is_empty(), "{}", example.name);
        if let Some(sizes) = example.sizes {
            System::new(&named(example.name, Some(sizes.least)).unwrap()).unwrap();
        }
    }
}

#[test]
fn the_rows_have_the_sizes_that_the_paper_prints() {
    for (row, components, interactions) in [
        ("1.1", 8, 24),
        ("1.7", 12, 36),
        ("1.16", 20, 60),
        ("2.2", 6, 24),
        ("3.5", 60, 90),
        ("4", 4, 27),
        ("5", 20, 64),
    ] {
        let system = System::new(&named(&format!("paper-{row}"), None).unwrap()).unwrap();
        assert_eq!(
            (system.components.len(), system.interactions.len()),
            (components, interactions),
            "row {row}"
        );
    }
}

#[test]
fn cpus_go_on_past_z() {
    let system = System::new(&named("multicore", Some(30)).unwrap()).unwrap();
    assert_eq!(system.components.raw[29].name, "CPU_AD");
    assert_eq!(system.interactions.len(), 180);
}

#[test]
fn a_wrong_name_or_size_is_explained() {
    let error = |name, size| named(name, size).unwrap_err().to_string();
    assert!(error("multicor", None).ends_with("did you mean `multicore`?"));
    assert!(error("multicore", Some(5)).ends_with("4 to 2000, even"));
    assert!(error("workers", Some(2)).contains("one size"));
}
