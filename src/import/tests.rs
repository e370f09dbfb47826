use super::*;
use crate::explicit::{StateSpace, Stepper};
use crate::testing::mutants;

/// Imports texts as if they were the files `a`, `b` and so on.
pub(super) fn from_texts(texts: &[&str]) -> Result<Imported, LoadError> {
    with_options(texts, &Options::default())
}

pub(super) fn with_options(texts: &[&str], options: &Options) -> Result<Imported, LoadError> {
    let source = |(name, text): (char, &&str)| Source {
        path: name.to_string().into(),
        text: (*text).to_owned(),
    };
    convert(
        &('a'..).zip(texts).map(source).collect::<Vec<_>>(),
        options,
        &Control::default(),
    )
}

pub(super) fn refusal(text: &str) -> String {
    from_texts(&[text]).unwrap_err().to_string()
}

pub(super) fn space(project: &Project) -> StateSpace {
    let system = System::new(project).unwrap();
    StateSpace::explore_all(&Stepper::new(&system, &[]), 1_000_000).unwrap()
}

/// Every damaged sample must give a project or a message.
pub(super) fn fuzz(samples: &[&str], splinters: &[&str]) {
    fuzz_named("a", samples, splinters);
}

pub(super) fn fuzz_named(file: &str, samples: &[&str], splinters: &[&str]) {
    let mut accepted = 0;
    for text in mutants::of(samples, splinters) {
        let source = Source {
            path: file.into(),
            text: text.clone(),
        };
        match convert(&[source], &Options::default(), &Control::default()) {
            Ok(Imported { project, .. }) => {
                accepted += 1;
                assert_eq!(
                    Project::from_ron(&project.to_ron()).unwrap().components,
                    project.components,
                    "{text}"
                );
            }
            Err(error) => assert!(!error.message.is_empty()),
        }
    }
    assert!(
        accepted > mutants::rounds() / 50,
        "the changes are too rough to reach the later stages"
    );
}

const NET: &str =
    "<?xml version='1.0'?>\n<pnml><net id='n'>\n<place id='Küche' marking='1'/></net></pnml>";
const GENERATOR: &str = "<Generator>\n<T> Küche a b </T>\n<I> Küche </I>\n</Generator>";

fn from_bytes(bytes: &[u8]) -> Imported {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("model.xml");
    std::fs::write(&path, bytes).unwrap();
    import_files(&[path], &Options::default(), &Control::default()).unwrap()
}

#[test]
fn ordinary_encodings_give_the_same_project() {
    for text in [NET, GENERATOR] {
        let clean = from_bytes(text.as_bytes()).project;
        assert_eq!(clean.components[0].locations[0], "Küche");
        for bytes in [
            format!("\u{FEFF}{text}").into_bytes(),
            format!("\n  {text}").into_bytes(),
            format!("\u{FEFF}{text}")
                .encode_utf16()
                .flat_map(u16::to_le_bytes)
                .collect(),
            encoding_rs::WINDOWS_1252.encode(text).0.into_owned(),
            text.replace('\n', "\r\n\t").into_bytes(),
            text.replace('ü', "u\u{308}").into_bytes(),
        ] {
            assert_eq!(from_bytes(&bytes).project, clean);
        }
    }
}

#[test]
fn a_declared_code_page_is_obeyed_and_an_assumed_one_is_reported() {
    let text = NET
        .replace("?>", " encoding='ISO-8859-2'?>")
        .replace("Küche", "Łódź");
    let declared = from_bytes(&encoding_rs::ISO_8859_2.encode(&text).0);
    assert_eq!(
        (
            declared.project.components[0].name.as_str(),
            declared.notes.len()
        ),
        ("Łódź", 0)
    );
    assert!(from_bytes(&encoding_rs::WINDOWS_1252.encode(NET).0).notes[0].contains("Windows-1252"));
}

#[test]
fn foreign_and_mixed_files_are_refused() {
    assert!(refusal("Project(version: 1)").contains("neither a PNML net nor"));
    assert!(
        from_texts(&[GENERATOR, NET])
            .unwrap_err()
            .to_string()
            .starts_with("b: a net is a whole system")
    );
}

#[test]
fn deep_nesting_is_refused() {
    for root in ["<pnml>", "<Generator>"] {
        assert!(
            refusal(&format!("{root}{}", "<page a='/>'>".repeat(100_000)))
                .contains("nested deeper")
        );
    }
}

#[test]
fn a_large_model_opens_with_its_smaller_groups_folded() {
    let folded = |cells: usize| {
        let mut project = crate::testing::written_out("philosophers", Some(cells));
        let group = |name: &str, within: Option<&str>, members: &[crate::model::Component]| {
            crate::model::layout::Group {
                each: String::new(),
                name: name.into(),
                within: within.map(Into::into),
                members: members.iter().map(|member| member.name.clone()).collect(),
                folded: false,
            }
        };
        let (few, rest) = project.components.split_at(3);
        project.layout.groups = vec![group("all", None, rest), group("few", Some("all"), few)];
        fold_crowded_groups(&mut project);
        Vec::from_iter(project.layout.groups.iter().map(|group| group.folded))
    };
    assert_eq!(
        (folded(5), folded(50)),
        (vec![false, false], vec![false, true])
    );
}
