//! The pictures in the RTF that Word and LibreOffice put on the clipboard beside the HTML.

/// Groups that hold pictures which the HTML does not show, or second copies of those that it does.
const PASSED_OVER: [&str; 7] = ["nonshppict", "shprslt", "listtable", "listtext", "background", "shptxt", "mmathPict"];
const TWIPS_PER_PIXEL: f64 = 15.0;

/// A picture or a drawing, in the order of the text.
#[derive(Default)]
pub(super) struct Figure {
    /// Empty for a drawing.
    pub bytes: Vec<u8>,
    /// The size at which it is shown, if the RTF says.
    pub pixels: Option<[f64; 2]>,
}

enum Token<'a> {
    Open,
    Close,
    Control(&'a str, Option<i32>),
    Text(&'a str),
}

pub(super) fn figures(rtf: &str) -> Vec<Figure> {
    let (mut tokens, mut found) = (Tokens(rtf), Vec::new());
    // The depth of the outermost open drawing, and how many figures came before it.
    let (mut depth, mut drawing) = (0_usize, None);
    while let Some(token) = tokens.next() {
        match token {
            Token::Open => depth += 1,
            Token::Control("pict", _) => found.push(picture(&mut tokens)),
            Token::Control("shp" | "shpgrp", _) => drawing = drawing.or(Some((depth, found.len()))),
            Token::Control(word, _) if is_passed_over(word) => tokens.rest_of_group(|_, _| {}),
            Token::Close => {
                let closed = drawing.take_if(|(opened_at, _)| *opened_at >= depth);
                found.extend(closed.filter(|&(_, before)| before == found.len()).map(|_| Figure::default()));
                depth = depth.saturating_sub(1);
            }
            _ => {}
        }
    }
    found
}

fn is_passed_over(word: &str) -> bool {
    let page_part = word.strip_prefix("header").or(word.strip_prefix("footer"));
    PASSED_OVER.contains(&word) || matches!(page_part, Some("" | "l" | "r" | "f"))
}

fn picture(tokens: &mut Tokens<'_>) -> Figure {
    let (mut digits, mut twips, mut percent) = (Vec::new(), [None; 2], [100; 2]);
    tokens.rest_of_group(|token, is_own| match token {
        _ if !is_own => {}
        Token::Control("picwgoal", value) => twips[0] = value,
        Token::Control("pichgoal", value) => twips[1] = value,
        Token::Control("picscalex", Some(value)) => percent[0] = value,
        Token::Control("picscaley", Some(value)) => percent[1] = value,
        Token::Text(text) => digits.extend(text.chars().filter_map(|c| Some(c.to_digit(16)? as u8))),
        _ => {}
    });
    let pixels = |side: usize| Some(f64::from(twips[side]?) * f64::from(percent[side]) / 100.0 / TWIPS_PER_PIXEL);
    Figure {
        bytes: digits.chunks_exact(2).map(|pair| pair[0] << 4 | pair[1]).collect(),
        pixels: pixels(0).zip(pixels(1)).map(Into::into),
    }
}

struct Tokens<'a>(&'a str);

impl<'a> Tokens<'a> {
    fn next(&mut self) -> Option<Token<'a>> {
        Some(match self.take(self.0.chars().next().filter(|c| "{}\\".contains(*c)).map_or(0, char::len_utf8)) {
            "{" => Token::Open,
            "}" => Token::Close,
            "\\" => self.control(),
            _ if self.0.is_empty() => return None,
            _ => Token::Text(self.take_while(|c| !"{}\\".contains(c))),
        })
    }

    fn control(&mut self) -> Token<'a> {
        let word = self.take_while(|c| c.is_ascii_alphabetic());
        if word.is_empty() {
            return Token::Control(self.take(1), None);
        }
        let value = self.take_while(|c| c.is_ascii_digit() || c == '-').parse().ok();
        self.0 = self.0.strip_prefix(' ').unwrap_or(self.0);
        if word == "bin" {
            // Raw bytes do not survive in text, so they are only stepped over.
            self.take(value.and_then(|count| usize::try_from(count).ok()).unwrap_or(0));
        }
        Token::Control(word, value)
    }

    /// Visits all up to the `}` of the open group, and says whether each token is outside all inner groups.
    fn rest_of_group(&mut self, mut visit: impl FnMut(Token<'a>, bool)) {
        let mut depth = 0_usize;
        while !(depth == 0 && self.0.starts_with('}')) {
            match self.next() {
                None => return,
                Some(Token::Open) => depth += 1,
                Some(Token::Close) => depth -= 1,
                Some(token) => visit(token, depth == 0),
            }
        }
    }

    fn take_while(&mut self, is_wanted: impl Fn(char) -> bool) -> &'a str {
        self.take(self.0.find(|c| !is_wanted(c)).unwrap_or(self.0.len()))
    }

    fn take(&mut self, len: usize) -> &'a str {
        let (taken, rest) = self.0.split_at(self.0.ceil_char_boundary(len));
        self.0 = rest;
        taken
    }
}
