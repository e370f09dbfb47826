//! Reporting a placement: its hosts, and what they must agree on.

use serde_json::json;

use super::Report;
use crate::placement::Placement;
use crate::words::counted;

impl Report {
    /// The hosts with their components, and the interactions that are agreed over each link.
    pub fn of_placement(placement: &Placement) -> Self {
        let mut report = Self::empty();
        let hosts = counted(placement.hosts().len(), "host");
        report.line(format!("On {hosts}, {}.", placement.summary()));
        report.line("");
        let hosts = placement.hosts().map(|(name, components)| {
            report.list(&format!("{name}: "), components);
            json!({ "name": name, "components": components })
        });
        let hosts = Vec::from_iter(hosts);
        report.key("hosts", hosts);
        report.key("agreements", placement.agreements());
        if !placement.agreements().is_empty() {
            report.heading("Agreement, by link:");
        }
        for ([a, b], interactions) in placement.links() {
            report.list(&format!("  {a} <-> {b}: "), interactions);
        }
        report
    }
}
