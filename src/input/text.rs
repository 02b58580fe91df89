//! Bytes to text, whatever saved them.

use crate::base::Error;

/// The largest data file. Offsets into its text then fit 32 bits, even if decoding triples it.
pub const MAX_FILE_BYTES: u64 = 256 << 20;

/// How files begin that people take for text, and what to do about each.
const SIGNATURES: [(&[u8], &str); 6] = [
    (b"PK\x03\x04", "this is a workbook or a zip archive, not text; save the sheet as CSV"),
    (b"\xd0\xcf\x11\xe0", "this is a workbook, not text; save the sheet as CSV"),
    (b"\x1f\x8b", "this file is compressed with gzip; unpack it first"),
    (b"\x93NUMPY", "this is a binary NumPy array; write it with `numpy.savetxt`"),
    (b"\xff\xfe\0\0", "this file is in UTF-32; save it as UTF-8"),
    (b"\0\0\xfe\xff", "this file is in UTF-32; save it as UTF-8"),
];

/// Windows-1252 from byte 0x80 to 0x9f. Any other byte is its own code point. A crate for this would bring the tables of all
/// encodings into the playground.
const CODE_PAGE: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

/// The text of a file in UTF-8, UTF-16 or a Windows code page, with `\n` for every line end.
///
/// Every code page is read as Windows-1252. They agree on digits and separators, so a wrong guess
/// can garble a name but no number.
pub fn decode(bytes: impl Into<Vec<u8>>) -> Result<String, Error> {
    let mut bytes = bytes.into();
    if let Some((_, advice)) = SIGNATURES.iter().find(|(start, _)| bytes.starts_with(start)) {
        return Err(Error::input(*advice));
    }
    let (byte_order, mark) = match bytes[..] {
        [0xef, 0xbb, 0xbf, ..] => (None, 3),
        [0xff, 0xfe, ..] => (Some(u16::from_le_bytes as ByteOrder), 2),
        [0xfe, 0xff, ..] => (Some(u16::from_be_bytes as ByteOrder), 2),
        _ => (unmarked_byte_order(&bytes), 0),
    };
    bytes.drain(..mark);
    let mut text = match byte_order {
        Some(order) => from_utf16(&bytes, order)
            .ok_or_else(|| Error::input("the file begins as UTF-16, but is damaged or cut off"))?,
        None => String::from_utf8(bytes).unwrap_or_else(|error| with_code_page(error.as_bytes())),
    };
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    // DOS tools end a file with Ctrl-Z.
    text.truncate(text.trim_end_matches('\x1a').len());
    match text.find('\0') {
        Some(_) if text.starts_with("ply\nformat binary") => Err(Error::input(super::format::BINARY_PLY)),
        Some(at) => Err(Error::input("a zero byte, so this is not a text file").at_line(1 + line_ends(&text[..at]))),
        None => Ok(text),
    }
}

/// Of UTF-16.
type ByteOrder = fn([u8; 2]) -> u16;

fn from_utf16(bytes: &[u8], order: ByteOrder) -> Option<String> {
    let (units, []) = bytes.as_chunks::<2>() else { return None };
    char::decode_utf16(units.iter().copied().map(order)).collect::<Result<_, _>>().ok()
}

/// UTF-16 without its mark shows as a zero in every other byte.
fn unmarked_byte_order(bytes: &[u8]) -> Option<ByteOrder> {
    let pairs = || bytes.chunks_exact(2).take(256);
    let mostly =
        |zero: usize| 2 * pairs().filter(|pair| pair[zero] == 0 && pair[1 - zero] != 0).count() > pairs().len();
    if mostly(1) {
        Some(u16::from_le_bytes)
    } else if mostly(0) {
        Some(u16::from_be_bytes)
    } else {
        None
    }
}

/// Keeps what is UTF-8, since files are often pasted together from both.
fn with_code_page(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        let in_code_page = |byte: u8| CODE_PAGE.chars().nth(byte.checked_sub(0x80)?.into());
        text.extend(chunk.invalid().iter().map(|&byte| in_code_page(byte).unwrap_or(byte.into())));
    }
    text
}

pub(super) fn line_ends(text: &str) -> u32 {
    text.bytes().filter(|&byte| byte == b'\n').count() as u32
}

/// Without the blanks around it, or the byte-order mark that joining two files leaves.
pub(super) fn trim(text: &str) -> &str {
    text.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}')
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_and_line_end_gives_the_same_text() {
        let text = "Köln €\n1\n";
        let wide = |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect::<Vec<_>>();
        let files = [
            "\u{feff}Köln €\r\n1\r\n".as_bytes().to_vec(),
            b"K\xf6ln \x80\r1\r\x1a".to_vec(),
            b"K\xc3\xb6ln \x80\n1\r\n".to_vec(),
            wide("\u{feff}Köln €\r\n1\n", u16::to_le_bytes),
            wide("\u{feff}Köln €\n1\n", u16::to_be_bytes),
            wide(text, u16::to_le_bytes),
            wide(text, u16::to_be_bytes),
        ];
        for file in files {
            assert_eq!(decode(file).unwrap(), text);
        }
    }

    #[test]
    fn the_code_page_has_its_own_characters_from_0x80_to_0x9f() {
        assert_eq!(decode(b"\x80 \x96 \x9f \xa0 \xff").unwrap(), "€ – Ÿ \u{a0} ÿ");
    }

    #[test]
    fn what_is_not_text_is_named() {
        assert!(decode(b"PK\x03\x04...").unwrap_err().to_string().contains("workbook"));
        assert!(decode(b"1,2\n3,\x004\n").unwrap_err().to_string().starts_with("line 2"));
        assert!(decode(b"\xff\xfe1\x002").unwrap_err().to_string().contains("cut off"));
        assert!(decode(b"ply\nformat binary_little_endian 1.0\n\0").unwrap_err().to_string().contains("ASCII"));
    }

    #[test]
    fn a_terminal_gets_no_control_characters() {
        assert_eq!(crate::base::wording::printable("a\x1b[31m\n"), "a\\u{1b}[31m\\n");
    }
}
