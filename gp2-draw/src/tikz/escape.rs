//! Makes any text safe in LaTeX, in a typewriter font.

/// Shows a character that pdfLaTeX may not know: as itself in XeLaTeX and LuaLaTeX, and otherwise
/// by its code. A document can define the command in its own way.
pub(crate) const UNICODE_COMMAND: &str = r"\gpunicode";
pub(crate) const UNICODE_DEFINITION: &str =
    r"\providecommand{\gpunicode}[2]{\ifdefined\Umathchar#1\else<U+#2>\fi}";

/// The letters beyond ASCII that every font encoding can make.
const COMMON_LETTERS: &str = "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿ\
                              ĆćČčĎĚěĞğıŃńŇňŒœŘřŚśŞşŠšŤŮůŹźŽž";

pub(crate) fn escape(text: &str) -> String {
    let mut escaped = String::new();
    let mut previous = ' ';
    for character in text.chars() {
        let code = u32::from(character);
        match character {
            // babel makes `"` a command in some languages.
            '\\' | '{' | '}' | '$' | '&' | '#' | '^' | '_' | '%' | '~' | '"' => {
                escaped += &format!(r"\symbol{{{code}}}");
            }
            ' ' if previous == ' ' => escaped += r"\ ",
            // Pairs such as `--` and `<<` would become one sign.
            '-' | '<' | '>' | ',' | '\'' | '`' if previous.is_ascii_punctuation() => {
                escaped += &format!("{{}}{character}");
            }
            ' '..='~' => escaped.push(character),
            '…' => escaped += "...",
            _ if character.is_control() => escaped += &format!("<U+{code:04X}>"),
            _ if COMMON_LETTERS.contains(character) => escaped.push(character),
            _ => escaped += &format!("{UNICODE_COMMAND}{{{character}}}{{{code:04X}}}"),
        }
        previous = character;
    }
    escaped
}

#[cfg(test)]
mod tests {
    use super::escape;

    #[test]
    fn nothing_in_a_text_is_a_command() {
        let cases = [
            (r"\end{x}", r"\symbol{92}end\symbol{123}x\symbol{125}"),
            ("5% ^^M", r"5\symbol{37} \symbol{94}\symbol{94}M"),
            ("a  b--c", r"a \ b-{}-c"),
            ("São\n", "São<U+000A>"),
            ("λ", r"\gpunicode{λ}{03BB}"),
        ];
        for (text, escaped) in cases {
            assert_eq!(escape(text), escaped);
        }
    }
}
