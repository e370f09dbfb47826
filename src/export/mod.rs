//! A project for other tools and for people: controller tables, code, and pictures. One file a format.
//!
//! [`Exporter`] has an example.

/// Appends a formatted line to a `String`.
macro_rules! put {
    ($out:expr, $($format:tt)*) => {{
        $out.push_str(&format!($($format)*));
        $out.push('\n');
    }};
}

mod bip;
mod c;
mod chart;
mod cif;
mod dialect;
mod dot;
mod exporter;
mod hosts;
mod output;
mod picture;
mod promela;
mod subject;
mod tables;
#[cfg(test)]
mod tests;
mod text;

pub(crate) use chart::Chart;
pub use exporter::{Exporter, Refusal};
pub use output::Output;
pub(crate) use picture::Picture;
pub(crate) use subject::{ExportError, Subject};
use tables::Tables;

use crate::diagram::{Diagram, Overlay, Palette};

/// Each file's name and text.
type Files = Vec<(String, String)>;

/// What can be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Format {
    /// Controller tables for a spreadsheet
    Csv,
    /// Controller tables in Markdown
    Markdown,
    /// Controller tables as a LaTeX document
    Latex,
    /// Controller tables for programs
    Json,
    /// A folder of C99 local controllers that need one arbiter, with a runner
    C,
    /// A folder of C99 programs, one for each host, that agree among themselves
    Hosts,
    /// The same for PLCs, in Structured Text and PLCopen XML
    St,
    /// The model and its controller, for Spin
    Promela,
    /// The model and its controller, as BIP2 source
    Bip,
    /// The model and its controller, as CIF for Eclipse ESCET
    Cif,
    /// The diagram, for Graphviz
    Dot,
    /// The diagram as a vector picture
    Svg,
    /// The diagram as a bitmap
    Png,
}

impl Format {
    /// Whether its code fires every command that is enabled and wanted.
    pub(crate) fn has_a_scan_cycle(self) -> bool {
        matches!(self, Self::Hosts | Self::St)
    }

    /// The usual endings of its files, the most usual first; none for a folder.
    pub fn extensions(self) -> &'static [&'static str] {
        match self {
            Self::Csv => &["csv"],
            Self::Markdown => &["md", "markdown"],
            Self::Latex => &["tex"],
            Self::Json => &["json"],
            Self::C | Self::Hosts | Self::St => &[],
            Self::Promela => &["pml"],
            Self::Bip => &["bip"],
            Self::Cif => &["cif"],
            Self::Dot => &["dot", "gv"],
            Self::Svg => &["svg"],
            Self::Png => &["png"],
        }
    }

    /// The format that the ending of a file's name stands for.
    pub fn of_path(path: &std::path::Path) -> Option<Self> {
        let ending = path.extension()?.to_str()?.to_lowercase();
        let mut all = <Self as clap::ValueEnum>::value_variants().iter().copied();
        all.find(|format| format.extensions().contains(&&*ending))
    }

    pub(crate) fn is_picture(self) -> bool {
        matches!(self, Self::Svg | Self::Png)
    }
}

/// What the user should know about an export that succeeds. Each is a clause.
pub(crate) fn caveats(subject: &Subject<'_>, format: Format, stem: &str) -> Vec<String> {
    match format {
        Format::Bip => bip::caveats(subject, stem),
        Format::Hosts | Format::St => hosts::caveats(subject),
        Format::Cif => cif::caveats(subject),
        _ => Vec::new(),
    }
}

/// `stem` is the name of the file to be written, without its ending.
pub(crate) fn export(
    subject: &Subject<'_>,
    format: Format,
    stem: &str,
) -> Result<Output, ExportError> {
    let picture = || {
        let (diagram, overlay) = (Diagram::new(subject.project), Overlay::default());
        Picture::of_diagram(subject.title(), &diagram, &overlay, &Palette::LIGHT)
    };
    Ok(Output::Text(match format {
        Format::Csv => tables::csv::write(&Tables::new(subject)),
        Format::Markdown => tables::markdown::write(&Tables::new(subject)),
        Format::Latex => tables::latex::write(&Tables::new(subject)),
        Format::Json => Tables::new(subject).to_json(),
        Format::C => return c::write(subject).map(Output::Folder),
        Format::Hosts => return hosts::write_c(subject).map(Output::Folder),
        Format::St => return hosts::write_st(subject).map(Output::Folder),
        Format::Promela => promela::write(subject)?,
        Format::Bip => bip::write(subject, stem)?,
        Format::Cif => cif::write(subject)?,
        Format::Dot => dot::write(subject),
        Format::Svg => picture().to_svg(),
        Format::Png => return picture().to_png().map(Output::Bytes),
    }))
}
