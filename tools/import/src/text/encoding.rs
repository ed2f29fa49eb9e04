use std::io::{BufRead, Read};

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::Lines;
use crate::error::quoted;
use crate::input::{Stream, buffered};
use crate::monitor::Monitor;
use crate::{Error, Input, Result};

/// Bytes of non-ASCII lines from which a code page is guessed.
const SAMPLE_BYTES: usize = 1 << 18;

/// An input whose encoding is settled.
#[derive(Clone)]
pub(crate) struct Text {
    pub input: Input,
    encoding: &'static Encoding,
    /// Whether the bytes themselves show the encoding, so that no flag can change it.
    is_marked: bool,
    /// Says which code page was guessed, if one was.
    pub warning: Option<String>,
}

impl Text {
    /// Goes by the first bytes, then by `label`, and otherwise takes UTF-8.
    pub fn declared(input: &Input, label: Option<&str>) -> Result<Self> {
        let named = label.map(by_label).transpose()?;
        let marked = marked(input)?;
        let encoding = marked.or(named).unwrap_or(UTF_8);
        Ok(Self { input: input.clone(), encoding, is_marked: marked.is_some(), warning: None })
    }

    /// Like `declared`, but reads an unmarked file through to see whether it is in a legacy code page.
    pub fn detected(input: &Input, label: Option<&str>, monitor: &Monitor) -> Result<Self> {
        let mut text = Self::declared(input, label)?;
        if label.is_some() || text.is_marked {
            return Ok(text);
        }
        let survey = Utf8Survey::of(text.lines(&monitor.silent())?)?;
        let Some((line, bytes)) = &survey.first_invalid_line else { return Ok(text) };
        if !survey.suggests_code_page() {
            return Ok(text);
        }
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(&survey.sample, true);
        text.encoding = detector.guess(None, Utf8Detection::Deny);

        let decoded = text.encoding.decode_without_bom_handling(bytes).0;
        let example = decoded.split([',', ';', '\t']).find(|cell| !cell.is_ascii()).unwrap_or(&decoded);
        let guess = format!("not UTF-8; read as {}, which gives {}", text.encoding.name(), quoted(example));
        text.warning = Some(input.error_at(*line, format!("{guess}. If that is wrong, set --encoding")).to_string());
        Ok(text)
    }

    /// The content as UTF-8 without a byte-order mark. Invalid UTF-8 passes through.
    pub fn open(&self, monitor: &Monitor) -> Result<Stream> {
        let mut stream = self.input.open(monitor)?;
        if self.encoding != UTF_8 {
            let mut decoder = DecodeReaderBytesBuilder::new();
            return Ok(buffered(decoder.encoding(Some(self.encoding)).strip_bom(true).build(stream)));
        }
        if stream.fill_buf().map_err(|cause| self.input.io(cause))?.starts_with(b"\xEF\xBB\xBF") {
            stream.consume(3);
        }
        Ok(stream)
    }

    pub fn lines(&self, monitor: &Monitor) -> Result<Lines> {
        Ok(Lines::new(self.input.clone(), self.open(monitor)?))
    }

    /// The first few thousand characters, without leading space.
    pub fn head(&self) -> Result<String> {
        let mut head = Vec::new();
        self.open(&Monitor::default())?.take(1 << 16).read_to_end(&mut head).map_err(|cause| self.input.io(cause))?;
        Ok(String::from_utf8_lossy(&head).trim_start().to_owned())
    }

    /// Bytes from `open` as a string, or why they are none.
    pub fn check<'a>(&self, bytes: &'a [u8]) -> Result<&'a str, String> {
        match str::from_utf8(bytes) {
            Ok(text) if self.encoding == UTF_8 || !text.contains(char::REPLACEMENT_CHARACTER) => Ok(text),
            _ if self.is_marked => Err(format!("the file starts as {}, but this is not valid", self.encoding.name())),
            _ => Err(format!("this is not valid {}; name the file's encoding with --encoding", self.encoding.name())),
        }
    }
}

/// How well a file's lines that are not plain ASCII read as UTF-8.
#[derive(Default)]
struct Utf8Survey {
    valid_lines: u64,
    invalid_lines: u64,
    /// Within the invalid lines: non-ASCII characters that are valid, and byte sequences that are not.
    valid_characters: usize,
    invalid_sequences: usize,
    /// Its number and its bytes.
    first_invalid_line: Option<(u64, Vec<u8>)>,
    /// The invalid lines.
    sample: Vec<u8>,
}

impl Utf8Survey {
    fn of(mut lines: Lines) -> Result<Self> {
        let mut survey = Self::default();
        while survey.sample.len() < SAMPLE_BYTES && lines.advance()? {
            let bytes = lines.bytes();
            if bytes.is_ascii() {
                continue;
            }
            if str::from_utf8(bytes).is_ok() {
                survey.valid_lines += 1;
                continue;
            }
            survey.invalid_lines += 1;
            for chunk in bytes.utf8_chunks() {
                survey.valid_characters += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
                survey.invalid_sequences += usize::from(!chunk.invalid().is_empty());
            }
            survey.first_invalid_line.get_or_insert_with(|| (lines.number(), bytes.to_vec()));
            survey.sample.extend(bytes);
            survey.sample.push(b'\n');
        }
        Ok(survey)
    }

    /// Code pages seldom form valid UTF-8 by chance. A file with much of it has bad rows, not another encoding.
    fn suggests_code_page(&self) -> bool {
        self.invalid_lines > 4 * self.valid_lines && self.invalid_sequences > self.valid_characters
    }
}

fn by_label(label: &str) -> Result<&'static Encoding> {
    let plain = label.to_ascii_lowercase();
    let standard = match plain.as_str() {
        "latin-1" | "ansi" => "latin1",
        "utf-8-sig" => "utf-8",
        "utf16" | "utf-16-le" => "utf-16le",
        "utf-16-be" => "utf-16be",
        "mac_roman" | "mac-roman" | "macroman" => "macintosh",
        "cp932" => "shift_jis",
        "cp936" => "gbk",
        "cp949" => "euc-kr",
        "cp950" => "big5",
        "cp874" => "windows-874",
        other => other,
    };
    Encoding::for_label_no_replacement(standard.as_bytes()).ok_or_else(|| {
        Error::setting(format!("unknown encoding {label:?}; use a name such as utf-8, windows-1252 or shift_jis"))
    })
}

/// The encoding that a byte-order mark, or the zero bytes of UTF-16, give away.
fn marked(input: &Input) -> Result<Option<&'static Encoding>> {
    let head = input.head()?;
    if head.starts_with(b"\xFF\xFE\0\0") || head.starts_with(b"\0\0\xFE\xFF") {
        return Err(input.error("this is UTF-32 text; save it as UTF-8"));
    }
    if let Some((encoding, _)) = Encoding::for_bom(&head) {
        return Ok(Some(encoding));
    }
    let zeros = |parity| head.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    match (zeros(0), zeros(1)) {
        (even, odd) if odd > head.len() / 8 && even <= odd / 8 => Ok(Some(UTF_16LE)),
        (even, odd) if even > head.len() / 8 && odd <= even / 8 => Ok(Some(UTF_16BE)),
        (even, odd) if even + odd > 4 => Err(input.error("this is neither text nor an OSM PBF file")),
        _ => Ok(None),
    }
}
