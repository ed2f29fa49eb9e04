//! Requests as they come from a pipe or a socket: in UTF-8, or in the UTF-16 that Windows PowerShell writes.

use std::io::{self, BufRead, Cursor, Read};

use encoding_rs::{Decoder, DecoderResult, UTF_16BE, UTF_16LE};
use wayside::Request;

use crate::output::ErrorBody;

pub const BYTE_ORDER_MARK: &str = "\u{feff}";

/// Stands for a piece of broken UTF-16. UTF-8 never has this byte, so the request that holds it is refused.
const NOT_UTF_8: u8 = 0xFF;

/// Parses a request from the bytes that [`as_utf8`] gives.
pub fn parse_request(bytes: &[u8]) -> Result<Request, ErrorBody> {
    let json = str::from_utf8(bytes).map_err(|cause| {
        let message = format!("the request is not UTF-8 or UTF-16 text after its first {} bytes", cause.valid_up_to());
        ErrorBody::new("invalid_request", message)
    })?;
    Ok(Request::from_json(json.trim_start_matches(BYTE_ORDER_MARK).trim_ascii_end())?)
}

/// JSON text as UTF-8, decoded as it arrives. A byte-order mark is kept.
///
/// JSON starts with an ASCII character, so even without a mark its zero bytes give the encoding away.
pub fn as_utf8<'a>(mut input: impl BufRead + Send + 'a) -> io::Result<Box<dyn Read + Send + 'a>> {
    let mut start = Vec::new();
    input.by_ref().take(2).read_to_end(&mut start)?;
    // Two bytes may be a whole line of UTF-8 whose sender waits for the answer, so ask for more only if they are not.
    if start.contains(&0) || start == [0xFF, 0xFE] {
        input.by_ref().take(2).read_to_end(&mut start)?;
    }
    let utf16 = match start[..] {
        [0xFF, 0xFE, 0, 0] | [0, 0, 0xFE, 0xFF] | [1..=0x7F, 0, 0, 0] | [0, 0, 0, 1..=0x7F] => {
            return Err(io::Error::new(io::ErrorKind::InvalidData, "this is UTF-32 text; send it as UTF-8"));
        }
        [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => Some(UTF_16LE),
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => Some(UTF_16BE),
        _ => None,
    };
    let input = Cursor::new(start).chain(input);
    let Some(encoding) = utf16 else { return Ok(Box::new(input)) };
    let decoder = encoding.new_decoder_without_bom_handling();
    Ok(Box::new(Utf16Reader { input, decoder, decoded: Cursor::default(), is_finished: false }))
}

/// `encoding_rs_io` would turn broken text into U+FFFD, and the request would then ask for another word.
struct Utf16Reader<R> {
    input: R,
    decoder: Decoder,
    decoded: Cursor<Vec<u8>>,
    is_finished: bool,
}

impl<R: BufRead> Utf16Reader<R> {
    /// Replaces `decoded` with the input that has arrived, up to its first fault.
    fn decode_more(&mut self) -> io::Result<()> {
        let bytes = self.input.fill_buf()?;
        let is_last = bytes.is_empty();
        let mut text = vec![0; 4096];
        let (result, read, written) = self.decoder.decode_to_utf8_without_replacement(bytes, &mut text, is_last);
        self.input.consume(read);
        text.truncate(written);
        match result {
            DecoderResult::Malformed(..) => text.push(NOT_UTF_8),
            DecoderResult::InputEmpty => self.is_finished = is_last,
            DecoderResult::OutputFull => {}
        }
        self.decoded = Cursor::new(text);
        Ok(())
    }
}

impl<R: BufRead> Read for Utf16Reader<R> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        while self.decoded.fill_buf()?.is_empty() && !self.is_finished {
            self.decode_more()?;
        }
        self.decoded.read(into)
    }
}
