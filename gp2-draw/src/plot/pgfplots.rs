//! A plot for pgfplots, which chooses the ticks itself.

use super::Plot;
use crate::palette::Colour;
use crate::tikz::escape::{UNICODE_COMMAND, UNICODE_DEFINITION, escape};

const MARKS: [&str; 5] = ["*", "square*", "triangle*", "diamond*", "pentagon*"];

pub(super) fn fragment(plot: &Plot) -> String {
    let [across, up] = plot.titles.each_ref().map(|title| escape(title));
    let scale = match plot.is_logarithmic {
        true => "xmode=log, ymode=log",
        false => "xmin=0, ymin=0",
    };
    let mut picture = format!(
        "\\begin{{tikzpicture}}\n\\begin{{axis}}[xlabel={{{across}}}, ylabel={{{up}}}, {scale},\n    \
         grid=major, grid style={{dashed}}, legend pos=north west, legend cell align=left]\n"
    );
    let lines = plot.shown().filter(|it| !it.2.is_empty());
    for ((name, Colour(red, green, blue), points), mark) in lines.zip(MARKS.iter().cycle()) {
        let points = String::from_iter(points.iter().map(|[x, y]| format!("    ({x}, {y})\n")));
        picture += &format!(
            "  \\addplot[color={{rgb,255:red,{red};green,{green};blue,{blue}}}, mark={mark}] \
             coordinates {{\n{points}  }};\n  \\addlegendentry{{{}}}\n",
            escape(name)
        );
    }
    let definition = match picture.contains(UNICODE_COMMAND) {
        true => format!("{UNICODE_DEFINITION}%\n"),
        false => String::new(),
    };
    format!(
        "% Needs \\usepackage{{pgfplots}}.\n{definition}{picture}\\end{{axis}}\n\\end{{tikzpicture}}%\n"
    )
}
