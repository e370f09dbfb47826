//! Each text format, whole. After a change that is meant, run the tests with `INSTA_UPDATE=always` and read the diff.

use super::*;

#[test]
fn every_text_format_is_as_recorded() {
    let formats = [
        Format::Csv,
        Format::Markdown,
        Format::Latex,
        Format::Json,
        Format::C,
        Format::Promela,
        Format::Bip,
        Format::Cif,
        Format::Dot,
    ];
    for format in formats {
        let text = match exported(&plant(), format).unwrap() {
            Output::Text(text) => text,
            Output::Folder(files) => {
                let shown = [
                    "protocol.h",
                    "controller_Press.h",
                    "controller_Press.c",
                    "controller_Robot.c",
                ];
                let files = files
                    .into_iter()
                    .filter(|(name, _)| shown.contains(&&**name));
                files
                    .map(|(name, text)| format!("==> {name}\n{text}"))
                    .collect()
            }
            Output::Bytes(_) => panic!("{format:?} is no text"),
        };
        insta::with_settings!({ prepend_module_to_snapshot => false, omit_expression => true }, {
            insta::assert_snapshot!(format!("{format:?}").to_lowercase(), text);
        });
    }
}
