//! The export dialog: a format, its preview, and a word on whether the controller verifies.

use std::sync::Arc;

use egui::{Frame, Ui, vec2};

use super::{preview, write_export};
use crate::app::analysis::Report;
use crate::app::dialogs::{Dialog, Flow, buttons};
use crate::app::files::{FileRequest, choose_files, proposed_name};
use crate::app::inspect::ScanDialog;
use crate::app::job::Pending;
use crate::app::{App, theme, widgets};
use crate::control::Control;
use crate::diagram::{Overlay, Tone};
use crate::export::{Format, Output, Picture, Subject, caveats, export};
use crate::model::{Project, Validation};
use crate::words::{means, some_of};

const LAST_FORMAT: &str = "export format";
const GROUPS: [(&str, &[(Format, &str)]); 3] = [
    (
        "Controller tables",
        &[
            (Format::Markdown, "Markdown"),
            (Format::Csv, "CSV"),
            (Format::Latex, "LaTeX"),
            (Format::Json, "JSON"),
        ],
    ),
    (
        "Code",
        &[
            (Format::Hosts, "C for hosts"),
            (Format::St, "Structured Text"),
            (Format::C, "C with one arbiter"),
            (Format::Promela, "Promela"),
            (Format::Bip, "BIP2"),
            (Format::Cif, "CIF"),
        ],
    ),
    (
        "Diagram",
        &[
            (Format::Svg, "SVG"),
            (Format::Png, "PNG"),
            (Format::Dot, "Graphviz DOT"),
        ],
    ),
];

/// An export, and what the user should know about it.
type Written = (Output, Vec<String>);

/// The document as it was when the dialog opened.
struct Source {
    project: Arc<Project>,
    validation: Arc<Validation>,
    picture: Picture,
}

impl Source {
    fn subject(&self) -> Result<Subject<'_>, String> {
        let valid = self
            .validation
            .system
            .as_ref()
            .zip(self.validation.controller());
        let (system, controller) =
            valid.ok_or("The model has errors, so only its picture can be exported.")?;
        Ok(Subject::new(&self.project, system, &controller))
    }

    /// "rules", "waits" or both, if the project has any.
    fn means(&self) -> Option<&'static str> {
        let (rules, waits) = (self.project.rules.len(), self.project.waits.len());
        (rules + waits > 0).then(|| means(rules, waits))
    }

    fn export(&self, format: Format, stem: &str, control: &Control) -> Result<Written, String> {
        let mut remarks = Vec::new();
        let output = match format {
            Format::Svg => Ok(Output::Text(self.picture.to_svg())),
            Format::Png => self.picture.to_png().map(Output::Bytes),
            _ => {
                let mut subject = self.subject()?;
                // Only CIF is written in another form once it is verified.
                subject.is_verified = format == Format::Cif && subject.warning(control).is_none();
                remarks = caveats(&subject, format, stem);
                export(&subject, format, stem)
            }
        };
        let sentence = |clause: String| widgets::sentence(&(clause + "."));
        let output = output.map_err(|error| sentence(error.to_string()))?;
        Ok((output, remarks.into_iter().map(sentence).collect()))
    }
}

pub(in crate::app) struct ExportDialog {
    source: Arc<Source>,
    format: Format,
    /// The preview; for PNG, that of SVG, since both show the same picture.
    output: Pending<Written>,
    /// The file of a folder that is previewed.
    file: usize,
    verdict: Pending<()>,
    /// The interactions that the rules are known to shut down.
    lost: Vec<String>,
    /// Asked for once a verified controller is to run on hosts.
    scan: Option<ScanDialog>,
}

impl ExportDialog {
    pub fn new(app: &App) -> Self {
        let document = &app.workspace.document;
        let picture = Picture::of_diagram(
            &document.project().name,
            document.diagram(),
            &Overlay {
                asks_why: false,
                ..app.overlay()
            },
            theme::palette(&app.workspace.ctx),
        );
        let mut project = Arc::clone(document.project());
        if project.name.trim().is_empty() {
            Arc::make_mut(&mut project).name = proposed_name(app, "");
        }
        let source = Arc::new(Source {
            project,
            validation: Arc::clone(document.validation()),
            picture,
        });
        let last = app
            .workspace
            .ctx
            .data(|data| data.get_temp(egui::Id::new(LAST_FORMAT)));
        let format = last.unwrap_or(if source.means().is_none() {
            Format::Svg
        } else if source.project.hosts.is_empty() {
            Format::Markdown
        } else {
            Format::Hosts
        });
        let report = app.analysis.safe_report(&app.workspace);
        let checked = Arc::clone(&source);
        let verify = move |control: &Control| match checked.subject()?.warning(control) {
            Some(warning) => Err(widgets::sentence(&format!("{warning}."))),
            None => Ok(()),
        };
        Self {
            verdict: match report {
                Some(_) => Pending::Done(Ok(())),
                None => app.workspace.in_background(verify),
            },
            lost: report.map(Report::lost_to_the_rules).unwrap_or_default(),
            output: Self::prepare(app, &source, format),
            source,
            format,
            file: 0,
            scan: None,
        }
    }

    fn prepare(app: &App, source: &Arc<Source>, format: Format) -> Pending<Written> {
        let (source, stem) = (Arc::clone(source), proposed_name(app, ""));
        let format = if format.is_picture() {
            Format::Svg
        } else {
            format
        };
        (app.workspace).in_background(move |control| source.export(format, &stem, control))
    }

    fn formats(&mut self, ui: &mut Ui, app: &App) {
        ui.spacing_mut().item_spacing.y = 2.0;
        for (heading, formats) in GROUPS {
            widgets::section(ui, heading);
            for &(format, title) in formats {
                if widgets::list_row(ui, self.format == format, title, "").clicked() {
                    (self.format, self.file, self.output) =
                        (format, 0, Self::prepare(app, &self.source, format));
                    ui.data_mut(|data| data.insert_temp(egui::Id::new(LAST_FORMAT), format));
                }
            }
        }
    }

    fn preview(&mut self, ui: &mut Ui) {
        ui.set_min_size(ui.available_size());
        match self.output.poll() {
            _ if self.format.is_picture() => preview::picture(ui, &self.source.picture),
            None => widgets::spinner(ui),
            Some(Err(cause)) => drop(widgets::signed(ui, Tone::Bad, cause)),
            Some(Ok((output, caveats))) => {
                for caveat in caveats.iter() {
                    widgets::signed(ui, Tone::Warning, caveat);
                }
                preview::text(ui, output, &mut self.file);
            }
        }
    }

    /// Returns whether the user asks for more about the scan cycle.
    fn verdict(&mut self, ui: &mut Ui, app: &App) -> bool {
        let (tone, text) = match (self.verdict.poll(), self.source.means()) {
            (None, _) => (
                Tone::Muted,
                "Not verified yet: the check is still running.".to_owned(),
            ),
            (Some(Ok(())), None) => (
                Tone::Good,
                "Verified: the system is safe with no rules or waits.".to_owned(),
            ),
            (Some(Ok(())), Some(means)) => (
                Tone::Good,
                format!("Verified: these {means} are deployable and keep the system safe."),
            ),
            (Some(Err(warning)), _) => (Tone::Warning, warning.clone()),
        };
        widgets::wide_card(ui, tone, |ui| {
            widgets::signed(ui, tone, &text);
            if !self.lost.is_empty() {
                let lost = format!(
                    "Under them, these never fire or can die: {}.",
                    some_of(self.lost.iter())
                );
                widgets::signed(ui, Tone::Warning, lost);
            }
            (tone == Tone::Good && self.format.has_a_scan_cycle())
                && (self.scan.get_or_insert_with(|| ScanDialog::new(app))).summary(ui)
        })
    }

    fn save(&self, app: &mut App) {
        let (source, format) = (Arc::clone(&self.source), self.format);
        let (title, ending) = match format.extensions().first() {
            Some(extension) => ("Export", format!(".{extension}")),
            None => (
                "Export: choose the folder for the controllers",
                "_controllers".to_owned(),
            ),
        };
        let name = proposed_name(app, &ending);
        let request = FileRequest::save(title, "Exports", format.extensions(), name);
        choose_files(app, request, move |app, mut paths| {
            let path = paths.swap_remove(0);
            let stem = String::from(path.file_stem().unwrap_or_default().to_string_lossy());
            let export = move |control: &Control| source.export(format, &stem, control);
            let control = app.workspace.settings.control();
            app.busy_with("Exporting…", control, export, move |app, it| match it {
                Ok((output, caveats)) => write_export(app, &output, &path, &caveats),
                Err(cause) => app.tell("The export failed", cause),
            });
        });
    }
}

impl Dialog for ExportDialog {
    fn show(&mut self, ui: &mut Ui, app: &mut App) -> Flow {
        let size = (ui.ctx().content_rect().size() - vec2(100.0, 230.0))
            .clamp(vec2(420.0, 160.0), vec2(1130.0, 440.0));
        ui.set_width(size.x);
        ui.heading("Export");
        ui.horizontal_top(|ui| {
            let column = egui::Layout::top_down(egui::Align::Min);
            ui.allocate_ui_with_layout(vec2(160.0, size.y), column, |ui| {
                widgets::scrolling(ui, |ui| self.formats(ui, app))
            });
            let frame = Frame::group(ui.style())
                .fill(ui.visuals().extreme_bg_color)
                .inner_margin(10);
            ui.allocate_ui_with_layout(vec2(ui.available_width(), size.y), column, |ui| {
                frame.show(ui, |ui| self.preview(ui))
            });
        });
        if self.verdict(ui, app)
            && let Some(scan) = self.scan.take()
        {
            app.open_dialog(scan);
            return Flow::Close;
        }
        let output = self.output.poll().and_then(|output| output.as_ref().ok());
        let text = output
            .and_then(|(output, _)| preview::text_of(output, self.file))
            .filter(|_| self.format != Format::Png);
        let titles: &[_] = if text.is_some() {
            &["Save…", "Close", "Copy"]
        } else {
            &["Save…", "Close"]
        };
        match (buttons(ui, titles, output.is_some()), text) {
            (None, _) => return Flow::Stay,
            (Some(0), _) => self.save(app),
            (Some(2), Some(text)) => {
                ui.ctx().copy_text(text.to_owned());
                app.workspace
                    .notices
                    .post(Tone::Good, "Copied to the clipboard.");
            }
            _ => {}
        }
        Flow::Close
    }
}
