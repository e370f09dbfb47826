//! Each text format, whole. After a change that is meant, run the tests with `INSTA_UPDATE=always` and read the diff.

use super::*;

#[test]
fn every_text_format_is_as_recorded() {
    use Format::*;
    let shown = "protocol.h controller_Press.h controller_Press.c controller_Robot.c";
    for format in [Csv, Markdown, Latex, Json, C, Promela, Bip, Cif, Dot] {
        let text = match exported(&model("plant"), format) {
            Output::Text(text) => text,
            Output::Folder(mut files) => {
                files.retain(|(name, _)| shown.split(' ').any(|it| it == name));
                String::from_iter(
                    files
                        .iter()
                        .map(|(name, text)| format!("==> {name}\n{text}")),
                )
            }
            Output::Bytes(_) => panic!("{format:?} is no text"),
        };
        insta::with_settings!({ prepend_module_to_snapshot => false, omit_expression => true }, {
            insta::assert_snapshot!(format!("{format:?}").to_lowercase(), text);
        });
    }
}
