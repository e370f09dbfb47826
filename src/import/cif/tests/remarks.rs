//! What an import says, and what it keeps for people.

use super::*;

#[test]
fn what_is_left_out_is_named() {
    let imported = imported(&format!(
        "alg real PI = time; svgfile \"a.svg\"; {}",
        single("plant p", "", "")
    ));
    assert!(has_note(&imported, "`PI`") && has_note(&imported, "SVG"));
}

#[test]
fn a_path_is_found_in_any_letter_case() {
    let lamp = single("plant lamp", "", "");
    let mut files = vec![
        ("main.cif", r#"import "parts\lamp.CIF", "Parts/Lamp.cif";"#),
        ("Parts/Lamp.cif", &lamp),
    ];
    let imported = from_files(&files).unwrap();
    assert!(has_note(&imported, "Lamp.cif` for `parts"));
    assert_eq!(imported.project.components.len(), 1);
    if cfg!(target_os = "linux") {
        files.push(("Parts/LAMP.cif", ""));
        let error = from_files(&files).unwrap_err().to_string();
        assert!(error.contains("`LAMP.cif` or `Lamp.cif`"), "{error}");
    }
}

#[test]
fn overlapping_edges_of_a_controllable_event_get_a_note() {
    let table = "
        controllable   | edge e when n > 0 do n := 0; edge e when n < 2 do n := 1; | true
        controllable   | edge e when n > 0 do n := 0; edge e when n < 1 do n := 1; | false
        controllable   | edge e when n > 0 do n := 0; edge e when n < 2 do n := 0; | false
        uncontrollable | edge e do n := 0; edge e do n := 1; | false
    ";
    for [kind, edges, is_noted] in rows(table) {
        let text = single("plant p", &format!("{kind} e; disc int[0..900] n;"), edges);
        let has_note = has_note(&imported(&text), "which overlap: `p_e` in `p`");
        assert_eq!(has_note.to_string(), is_noted, "{text}");
    }
}

#[test]
fn annotations_and_comments_describe_things() {
    let text = r#"// A licence.

        /* A cart
         * on rails. */
        plant def Cart():
          // Commands.
          controllable go; // Unparks and enters zone 1.
          @doc("Exits", "\"zone 1\".") uncontrollable out; // Second choice.
          uncontrollable plain;
          location: initial; marked; edge go, out, plain;
        end
        one: Cart(); // The red one.
        input bool door; // Is the door shut?
        // Never with the door open.
        requirement one.go needs door;
        // requirement one.go needs false;
        requirement one.go needs true;
        requirement one.go needs door or true; // Nor at night.
    "#;
    let about = project(text).about.into_iter();
    assert_eq!(
        Vec::from_iter(about.map(|about| format!("{}: {}", about.name, about.text))),
        [
            "one: The red one. A cart on rails.",
            "door: Is the door shut?",
            "one_go_needs: Never with the door open. Nor at night.",
            "door_changes: Is the door shut?",
            "one_go: Unparks and enters zone 1.",
            "one_out: Exits \"zone 1\".",
        ]
    );
}
