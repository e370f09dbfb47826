//! Bytes to text, for every reader. The result has no byte-order mark, and its lines end in `\n`.

use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Far above real use: a project of 2,000 components takes about one megabyte.
const MAX_FILE_BYTES: u64 = 64 << 20;

#[derive(Debug)]
pub(crate) struct Decoded {
    pub text: String,
    /// Set when the encoding had to be assumed; the user should be told.
    pub assumption: Option<String>,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum TextError {
    #[error("cannot be read: {0}")]
    Io(#[from] std::io::Error),
    #[error("the file is larger than the limit of {} MiB", MAX_FILE_BYTES >> 20)]
    TooLarge,
    #[error("the file is empty")]
    Empty,
    #[error("this is not a text file: line {line} holds a zero byte")]
    Binary { line: usize },
    #[error("the file looks like {encoding}, but line {line} is not; save it again as UTF-8")]
    Malformed { encoding: &'static str, line: usize },
    #[error("the file is UTF-32, which is not supported; save it again as UTF-8")]
    Utf32,
}

fn read_bytes(path: &Path) -> Result<Vec<u8>, TextError> {
    let mut bytes = Vec::new();
    let mut file = std::fs::File::open(path)?.take(MAX_FILE_BYTES + 1);
    match file.read_to_end(&mut bytes)? as u64 {
        0..=MAX_FILE_BYTES => Ok(bytes),
        _ => Err(TextError::TooLarge),
    }
}

pub(crate) fn read_text(path: &Path) -> Result<Decoded, TextError> {
    decode(&read_bytes(path)?)
}

/// A log may be empty, end within a letter, or end in the zeros that a power cut leaves.
pub(crate) fn read_log(path: &Path) -> Result<String, TextError> {
    let bytes = read_bytes(path)?;
    let whole = match std::str::from_utf8(&bytes) {
        Ok(text) if !text.trim_end_matches('\0').contains('\0') => {
            text.trim_end_matches('\0').as_bytes()
        }
        Err(error) if error.error_len().is_none() => &bytes[..error.valid_up_to()],
        _ => &bytes,
    };
    match decode(whole) {
        Err(TextError::Empty) => Ok(String::new()),
        decoded => Ok(decoded?.text),
    }
}

fn decode(bytes: &[u8]) -> Result<Decoded, TextError> {
    if bytes.starts_with(b"\xFF\xFE\0\0") || bytes.starts_with(b"\0\0\xFE\xFF") {
        return Err(TextError::Utf32);
    }
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (guess(bytes), 0));
    let (text, malformed) = encoding.decode_without_bom_handling(&bytes[mark..]);
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let line_of = |wanted: fn(char) -> bool| {
        text.find(wanted)
            .map(|at| text[..at].matches('\n').count() + 1)
    };
    if let Some(line) = line_of(|c| c == '\0') {
        return Err(TextError::Binary { line });
    }
    if malformed {
        let line = line_of(|c| c == char::REPLACEMENT_CHARACTER).unwrap_or(1);
        return Err(TextError::Malformed {
            encoding: encoding.name(),
            line,
        });
    }
    let assumption = line_of(|c| !c.is_ascii())
        .filter(|_| encoding == WINDOWS_1252)
        .map(|line| {
            format!(
                "line {line} is not UTF-8, so the file was read as Windows-1252; \
             if letters look wrong, save it again as UTF-8"
            )
        });
    // Tools that add a mark sometimes add a second one, and DOS editors end a file with Ctrl+Z.
    let text = text
        .trim_start_matches('\u{FEFF}')
        .trim_end_matches('\u{1A}');
    if text.trim().is_empty() {
        return Err(TextError::Empty);
    }
    Ok(Decoded {
        text: text.to_owned(),
        assumption,
    })
}

/// Every format that we read starts with an ASCII character, which gives unmarked UTF-16 away.
fn guess(bytes: &[u8]) -> &'static Encoding {
    match bytes {
        [1..=127, 0, ..] => UTF_16LE,
        [0, 1..=127, ..] => UTF_16BE,
        _ => {
            let (mut valid, mut invalid) = (0, 0);
            for chunk in bytes.utf8_chunks() {
                valid += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
                invalid += chunk.invalid().len();
            }
            // Mostly good UTF-8 is damaged UTF-8: reading it as a code page would garble names.
            if invalid <= valid {
                UTF_8
            } else {
                WINDOWS_1252
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn utf16(text: &str, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
        text.encode_utf16().flat_map(order).collect()
    }

    #[test]
    fn ordinary_encodings_give_the_same_text() {
        let forms = [
            "(Zürich)\r\nx".as_bytes().to_vec(),
            "\u{FEFF}(Zürich)\rx".as_bytes().to_vec(),
            utf16("\u{FEFF}(Zürich)\nx", u16::to_le_bytes),
            utf16("\u{FEFF}(Zürich)\nx", u16::to_be_bytes),
            utf16("(Zürich)\nx", u16::to_le_bytes),
            utf16("(Zürich)\nx", u16::to_be_bytes),
        ];
        for bytes in forms {
            let decoded = decode(&bytes).unwrap();
            assert_eq!(
                (decoded.text.as_str(), decoded.assumption),
                ("(Zürich)\nx", None)
            );
        }
    }

    #[test]
    fn a_code_page_is_read_and_reported() {
        let decoded = decode(b"a\nZ\xFCrich").unwrap();
        assert_eq!(decoded.text, "a\nZürich");
        assert!(decoded.assumption.unwrap().contains("line 2"));
    }

    #[test]
    fn damaged_and_binary_files_are_refused() {
        let mixed = ["Zürich\n".as_bytes(), b"Z\xFCrich"].concat();
        assert!(matches!(
            decode(&mixed),
            Err(TextError::Malformed { line: 2, .. })
        ));
        assert!(matches!(
            decode(b"\x89PNG\0\0"),
            Err(TextError::Binary { line: 1 })
        ));
        assert!(matches!(decode(b"\xEF\xBB\xBF \n"), Err(TextError::Empty)));
    }
}
