//! Making a model that fails a property as small as it can be.

use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::model::{Project, System};

/// Holds each project to `property`, which fails by panicking. The first failure is shrunk, and
/// printed as a project file.
pub(crate) fn for_all(projects: impl Iterator<Item = Project>, mut property: impl FnMut(&System)) {
    let mut fails = |system: &System| catch_unwind(AssertUnwindSafe(|| property(system))).is_err();
    for project in projects {
        if fails(&System::new(&project).unwrap()) {
            let smallest = shrunk(project, fails);
            panic!("the last failure above is on\n{}", smallest.to_ron());
        }
    }
}

/// Takes things out for as long as the project stays valid and fails.
fn shrunk(mut project: Project, mut fails: impl FnMut(&System) -> bool) -> Project {
    let mut still_fails = |project: &Project| System::new(project).is_ok_and(|s| fails(&s));
    while let Some(smaller) = smaller(&project).into_iter().find(&mut still_fails) {
        project = smaller;
    }
    project
}

/// The project without one thing, for each thing.
fn smaller(project: &Project) -> Vec<Project> {
    let mut all = Vec::new();
    all.extend(without_one(project, |p| &mut p.components));
    all.extend(without_one(project, |p| &mut p.risks));
    all.extend(without_one(project, |p| &mut p.priorities));
    all.extend(without_one(project, |p| &mut p.forbidden));
    all.extend(without_one(project, |p| &mut p.keep_alive));
    all.extend(without_one(project, |p| &mut p.uncontrollable));
    all.extend(without_one(project, |p| &mut p.informs));
    all.extend(without_one(project, |p| &mut p.definitions));
    for (c, component) in project.components.iter().enumerate() {
        all.extend(without_one(project, |p| &mut p.components[c].transitions));
        all.extend(without_one(project, |p| &mut p.components[c].locations));
        all.extend(without_one(project, |p| &mut p.components[c].variables));
        all.extend(without_one(project, |p| &mut p.components[c].initial));
        all.extend(without_one(project, |p| &mut p.components[c].finals));
        for t in 0..component.transitions.len() {
            let mut unguarded = project.clone();
            unguarded.components[c].transitions[t].guard.clear();
            all.extend((unguarded != *project).then_some(unguarded));
            all.extend(without_one(project, |p| {
                &mut p.components[c].transitions[t].update
            }));
        }
    }
    all
}

fn without_one<T>(project: &Project, list: impl Fn(&mut Project) -> &mut Vec<T>) -> Vec<Project> {
    let without = |index| {
        let mut smaller = project.clone();
        list(&mut smaller).remove(index);
        smaller
    };
    (0..list(&mut project.clone()).len()).map(without).collect()
}

#[test]
fn only_what_the_failure_needs_is_left() {
    let project = super::random::projects(1, 6..=6).next().unwrap();
    let has_e1 = |system: &System| system.interactions.iter().any(|i| i.name == "e1");
    let smallest = shrunk(project, has_e1);
    let [component] = &smallest.components[..] else {
        panic!("{smallest:?}")
    };
    assert_eq!(component.transitions.len() + component.blocks.len(), 1);
}
