use super::plant::testing::from_files;
use super::*;
use crate::explicit::{StateSpace, Stepper};
use crate::model::Component;
use crate::model::layout::Group;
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

/// Every damaged sample must give a project or a message. The splinters have `|` between them.
pub(super) fn fuzz(file: &str, samples: &[&str], splinters: &str) {
    let mut accepted = 0;
    for text in mutants::of(samples, &Vec::from_iter(splinters.split('|'))) {
        let source = Source {
            path: file.into(),
            text: text.clone(),
        };
        match convert(&[source], &Options::default(), &Control::default()) {
            Ok(Imported { project, .. }) => {
                accepted += 1;
                let read = Project::from_ron(&project.to_ron()).unwrap();
                assert_eq!(read.components, project.components, "{text}");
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
    from_files(&[("model.xml", bytes)]).unwrap()
}

/// The text in the encodings, and with the line ends and accents, that editors write.
pub(super) fn encodings(text: &str) -> [Vec<u8>; 7] {
    let marked = format!("\u{FEFF}{text}");
    [
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        (marked + "\u{1A}").into_bytes(),
        format!("\n  {text}").into_bytes(),
        encoding_rs::WINDOWS_1252.encode(text).0.into_owned(),
        text.replace('\n', "\r\n\t").into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        text.replace('ü', "u\u{308}").into_bytes(),
    ]
}

#[test]
fn ordinary_encodings_give_the_same_project() {
    for text in [NET, GENERATOR] {
        let clean = from_bytes(text.as_bytes()).project;
        assert_eq!(clean.components[0].locations[0], "Küche");
        for bytes in encodings(text) {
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
    assert_eq!(declared.project.components[0].name, "Łódź");
    assert_eq!(declared.notes, [""; 0]);
    assert!(from_bytes(&encoding_rs::WINDOWS_1252.encode(NET).0).notes[0].contains("Windows-1252"));
}

#[test]
fn foreign_and_mixed_files_are_refused() {
    assert!(refusal("Project(version: 1)").contains("neither a PNML net nor"));
    let mixed = from_texts(&[GENERATOR, NET]).unwrap_err().to_string();
    assert!(mixed.starts_with("b: a net is a whole system"));
}

#[test]
fn deep_nesting_is_refused() {
    for root in ["<pnml>", "<Generator>"] {
        let pages = "<page a='/>'>".repeat(100_000);
        assert!(refusal(&format!("{root}{pages}")).contains("nested deeper"));
    }
}

#[test]
fn a_large_model_opens_with_its_smaller_groups_folded() {
    let folded = |cells: usize| {
        let mut project = crate::testing::written_out("philosophers", Some(cells));
        let group = |name: &str, within: Option<&str>, members: &[Component]| Group {
            name: name.into(),
            within: within.map(Into::into),
            members: members.iter().map(|member| member.name.clone()).collect(),
            ..Group::default()
        };
        let (few, rest) = project.components.split_at(3);
        project.layout.groups = vec![group("all", None, rest), group("few", Some("all"), few)];
        fold_crowded_groups(&mut project);
        Vec::from_iter(project.layout.groups.iter().map(|group| group.folded))
    };
    assert_eq!([folded(5), folded(50)], [[false, false], [false, true]]);
}
