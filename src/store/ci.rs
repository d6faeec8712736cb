//! Verdicts in the forms that CI systems read: JUnit XML, and GitHub's annotations and step summary.

use std::fmt::Write;
use std::time::Duration;

use crate::Verdict;
use crate::wording::printable;

/// GitHub drops a summary of more than 1 MiB, so the details end at this length.
const LONGEST_SUMMARY: usize = 900 << 10;

/// How the check of one scenario went.
pub(crate) struct Test {
    pub(crate) name: String,
    pub(crate) description: Option<String>,
    /// `None` if it could not be read. With `--expect`, whether it was as expected.
    pub(crate) verdict: Option<Verdict>,
    /// One line.
    pub(crate) conclusion: String,
    /// What was checked, with the counterexample if there is one.
    pub(crate) details: String,
    /// The file to point at, with the line if one is at fault.
    pub(crate) place: Option<(String, Option<usize>)>,
    pub(crate) time: Duration,
}

impl Test {
    fn outcome(&self) -> &'static str {
        match self.verdict {
            Some(Verdict::Holds) => "passed",
            Some(Verdict::Violated) => "failed",
            Some(Verdict::Inconclusive) => "inconclusive",
            None => "bad input",
        }
    }

    /// A workflow command that marks the file, unless the test passed.
    pub(crate) fn annotation(&self) -> Option<String> {
        let level = match self.verdict {
            Some(Verdict::Holds) => return None,
            Some(Verdict::Inconclusive) => "warning",
            _ => "error",
        };
        let data = |text: &str| printable(text).replace('%', "%25").replace('\n', "%0A");
        let property = |text: &str| data(text).replace(':', "%3A").replace(',', "%2C");
        let mut command = format!("::{level} ");
        if let Some((file, line)) = &self.place {
            let _ = write!(command, "file={},", property(file.trim_start_matches("./")));
            command.extend(line.map(|line| format!("line={line},")));
        }
        let title = property(&format!("{}: {}", self.name, self.outcome()));
        let message = data(format!("{}\n\n{}", self.conclusion, self.details).trim_end());
        Some(format!("{command}title={title}::{message}"))
    }
}

/// An inconclusive search is an error and not a skipped test, which would look like a success.
pub(crate) fn junit(tests: &[Test]) -> String {
    let count = |verdict| tests.iter().filter(|test| test.verdict == verdict).count();
    let totals = format!(
        r#"name="disperse check" tests="{}" failures="{}" errors="{}" time="{:.3}""#,
        tests.len(),
        count(Some(Verdict::Violated)),
        count(Some(Verdict::Inconclusive)) + count(None),
        tests.iter().map(|test| test.time).sum::<Duration>().as_secs_f64()
    );
    let mut xml = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {totals}>\n  <testsuite {totals} skipped=\"0\">\n"
    );
    let attribute = |text: &str| markup(text).replace('\n', "&#10;").replace('\t', "&#9;");
    for test in tests {
        let (name, time) = (attribute(&test.name), test.time.as_secs_f64());
        let _ = writeln!(xml, r#"    <testcase classname="disperse" name="{name}" time="{time:.3}">"#);
        if test.verdict != Some(Verdict::Holds) {
            let tag = if test.verdict == Some(Verdict::Violated) { "failure" } else { "error" };
            let (kind, message) = (test.outcome(), attribute(&test.conclusion));
            let details = markup(&test.details);
            let _ = writeln!(xml, r#"      <{tag} type="{kind}" message="{message}">{details}</{tag}>"#);
        }
        let said: Vec<_> =
            test.description.iter().chain([&test.conclusion]).map(|text| markup(text)).collect();
        let _ = writeln!(xml, "      <system-out>{}</system-out>\n    </testcase>", said.join("\n"));
    }
    xml + "  </testsuite>\n</testsuites>\n"
}

/// A table in Markdown, and the counterexample of each failure.
pub(crate) fn summary(tests: &[Test]) -> String {
    let mut text =
        "### disperse check\n\n| outcome | scenario | verdict | description |\n|---|---|---|---|\n"
            .to_owned();
    for test in tests {
        let cells = [&*test.name, &test.conclusion, test.description.as_deref().unwrap_or_default()];
        let _ = writeln!(text, "| {} | {} |", test.outcome(), cells.map(markdown).join(" | "));
    }
    for test in tests.iter().filter(|test| test.verdict == Some(Verdict::Violated)) {
        let (name, details) = (markdown(&test.name), markup(&test.details).replace('\n', "&#10;"));
        let block = format!("\n<details><summary>{name}</summary><pre>{details}</pre></details>\n");
        text.extend((text.len() + block.len() < LONGEST_SUMMARY).then_some(block));
    }
    text + "\n"
}

/// Text for XML or HTML, without the characters that XML cannot hold.
fn markup(text: &str) -> String {
    quick_xml::escape::escape(printable(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")).into_owned()
}

/// Text for one cell of a table.
fn markdown(text: &str) -> String {
    let escaped = |c: char| match c {
        '\n' => " ".to_owned(),
        '\\' | '`' | '*' | '_' | '~' | '[' | ']' | '|' | '$' | '@' => format!("&#{};", u32::from(c)),
        _ => c.to_string(),
    };
    markup(text).chars().map(escaped).collect()
}
