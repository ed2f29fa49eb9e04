//! Draws line and bar charts as SVG that stands alone.

use anyhow::Result;
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::numbers::figure;

const SIZE: (u32, u32) = (480, 300);
const TITLE_HEIGHT: u32 = 34;
const SUBTITLE_LINE_HEIGHT: u32 = 14;
const SUBTITLE_LINE_CHARS: usize = 74;
const LEGEND: u32 = 112;
const INK: RGBColor = RGBColor(0x1f, 0x29, 0x33);
const FAINT_INK: RGBColor = RGBColor(0x61, 0x6e, 0x7c);
const RULE: RGBColor = RGBColor(0xe4, 0xe7, 0xeb);
/// Values that span more than this factor get a logarithmic axis.
const LINEAR_SPAN: f64 = 12.0;

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;

pub struct Heading {
    pub title: String,
    pub subtitle: String,
}

pub struct Line {
    pub name: &'static str,
    pub colour: RGBColor,
    /// For each tick, the value and whether it covers the whole workload.
    pub points: Vec<Option<(f64, bool)>>,
}

pub struct Bar {
    pub name: &'static str,
    /// Whether it covers the whole workload.
    pub is_whole: bool,
    /// Written at its end.
    pub amount: f64,
    /// Stacked from the left.
    pub parts: Vec<(RGBColor, f64)>,
}

/// Maps values onto an axis.
struct Scale {
    is_log: bool,
    low: f64,
    high: f64,
}

impl Scale {
    fn of(values: impl Iterator<Item = f64>) -> Self {
        let (least, most) =
            values.fold((f64::MAX, 0.0_f64), |(least, most), value| (least.min(value), most.max(value)));
        if least > 0.0 && most > least * LINEAR_SPAN {
            return Self { is_log: true, low: least.log10().floor(), high: most.log10().ceil() };
        }
        Self { is_log: false, low: 0.0, high: if most > 0.0 { most * 1.08 } else { 1.0 } }
    }

    fn place(&self, value: f64) -> f64 {
        if self.is_log { value.log10() } else { value }
    }

    /// Powers of ten, or a few round numbers, with their labels.
    fn ticks(&self) -> Vec<(f64, String)> {
        let power = 10_f64.powf((self.high / 5.0).log10().floor());
        let round_step = [1.0, 2.0, 5.0].map(|step| step * power).into_iter().find(|step| self.high / step < 6.0);
        let step = if self.is_log { 1.0 } else { round_step.unwrap_or(10.0 * power) };
        let places = (0..).map(|count| self.low + f64::from(count) * step).take_while(|&at| at <= self.high);
        places.map(|at| (at, figure(if self.is_log { 10_f64.powf(at) } else { at }))).collect()
    }
}

pub fn lines(heading: &Heading, x_title: &str, ticks: &[String], lines: &[Line]) -> Result<String> {
    let scale = Scale::of(lines.iter().flat_map(|line| &line.points).flatten().map(|point| point.0));
    draw(heading, scale.is_log, |body| {
        let (plot, key) = body.split_horizontally(SIZE.0 - LEGEND);
        let x_range = -0.3..ticks.len() as f64 - 0.7;
        let mut builder = ChartBuilder::on(&plot);
        let builder = builder.margin_left(68).margin_bottom(44).margin_top(8).margin_right(8);
        let mut chart = builder.build_cartesian_2d(x_range.clone(), scale.low..scale.high)?;
        for (y, label) in scale.ticks() {
            chart.draw_series([PathElement::new([(x_range.start, y), (x_range.end, y)], RULE)])?;
            let text = Text::new(label, (-6, 0), font(14, FAINT_INK, HPos::Right));
            chart.plotting_area().draw(&(EmptyElement::at((x_range.start, y)) + text))?;
        }
        for (x, label) in ticks.iter().enumerate().step_by(ticks.len().div_ceil(9).max(1)) {
            let text = Text::new(label.clone(), (0, 14), font(14, FAINT_INK, HPos::Center));
            chart.plotting_area().draw(&(EmptyElement::at((x as f64, scale.low)) + text))?;
        }
        let (width, height) = plot.dim_in_pixel();
        plot.draw_text(x_title, &font(15, INK, HPos::Center), (width as i32 / 2 + 30, height as i32 - 12))?;
        // `auto` comes first. It is drawn last and thinner, so that it and a line that it follows both show.
        for line in lines.iter().rev() {
            let (stroke, radius) = if line.name == "auto" { (1, 2) } else { (2, 4) };
            let points = line.points.iter().enumerate();
            let points = points.filter_map(|(x, point)| point.map(|(y, whole)| ((x as f64, scale.place(y)), whole)));
            let path: Vec<_> = points.clone().map(|point| point.0).collect();
            chart.draw_series([PathElement::new(path, line.colour.stroke_width(stroke))])?;
            chart.draw_series(points.clone().map(|(point, _)| Circle::new(point, radius, line.colour.filled())))?;
            let partial = points.filter(|point| !point.1);
            chart.draw_series(partial.map(|(point, _)| Circle::new(point, radius * 3 / 4, WHITE.filled())))?;
        }
        legend(&key, lines.iter().map(|line| (line.name, line.colour)))?;
        if lines.iter().flat_map(|line| &line.points).flatten().any(|point| !point.1) {
            let y = height as i32 - 12;
            key.draw(&Circle::new((9, y), 3, FAINT_INK))?;
            key.draw_text("stopped early", &font(14, FAINT_INK, HPos::Left), (20, y))?;
        }
        Ok(())
    })
}

/// With a key, the bars are stacks and their axis is linear.
pub fn bars(heading: &Heading, bars: &[Bar], key: &[(&str, RGBColor)]) -> Result<String> {
    let total = |bar: &Bar| bar.parts.iter().fold(0.0, |sum, part| sum + part.1);
    let mut totals: Vec<f64> = bars.iter().map(total).collect();
    if !key.is_empty() {
        // A zero keeps the axis linear, which stacked parts need.
        totals.push(0.0);
    }
    let scale = Scale::of(totals.into_iter());
    draw(heading, scale.is_log, |body| {
        let (plot, beside) = body.split_horizontally(SIZE.0 - if key.is_empty() { 0 } else { LEGEND });
        let rows = bars.len().max(5) as f64;
        let mut builder = ChartBuilder::on(&plot);
        let builder = builder.margin_left(92).margin_bottom(32).margin_right(52);
        let mut chart = builder.build_cartesian_2d(scale.low..scale.high, 0.0..rows)?;
        let ticks = scale.ticks();
        for (at, (x, label)) in ticks.iter().enumerate() {
            chart.draw_series([PathElement::new([(*x, 0.0), (*x, rows)], RULE)])?;
            if ticks.len() <= 6 || at % 2 == 0 {
                let text = Text::new(label.clone(), (0, 12), font(14, FAINT_INK, HPos::Center));
                chart.plotting_area().draw(&(EmptyElement::at((*x, 0.0)) + text))?;
            }
        }
        for (row, bar) in bars.iter().enumerate() {
            let y = rows - row as f64 - 0.5;
            let mut sum = 0.0;
            let mut left = scale.low;
            for &(colour, value) in bar.parts.iter().filter(|part| part.1 > 0.0) {
                sum += value;
                chart
                    .draw_series([Rectangle::new([(left, y - 0.32), (scale.place(sum), y + 0.32)], colour.filled())])?;
                left = scale.place(sum);
            }
            let starred = format!("{}{}", bar.name, if bar.is_whole { "" } else { "*" });
            let name = Text::new(starred, (-6, 0), font(15, INK, HPos::Right));
            chart.plotting_area().draw(&(EmptyElement::at((scale.low, y)) + name))?;
            let amount = Text::new(figure(bar.amount), (5, 0), font(14, INK, HPos::Left));
            chart.plotting_area().draw(&(EmptyElement::at((left, y)) + amount))?;
        }
        if bars.iter().any(|bar| !bar.is_whole) {
            let corner = (8, plot.dim_in_pixel().1 as i32 - 8);
            plot.draw_text("* stopped early", &font(12, FAINT_INK, HPos::Left), corner)?;
        }
        legend(&beside, key.iter().copied())
    })
}

fn draw(heading: &Heading, is_log: bool, content: impl FnOnce(&Area<'_>) -> Result<()>) -> Result<String> {
    let mut svg = String::new();
    {
        let whole = SVGBackend::with_string(&mut svg, SIZE).into_drawing_area();
        whole.fill(&WHITE)?;
        let title = format!("{}{}", heading.title, if is_log { ", log scale" } else { "" });
        whole.draw_text(&title, &font(18, INK, HPos::Left), (12, 17))?;
        let mut heading_height = TITLE_HEIGHT;
        for line in wrap(&heading.subtitle) {
            whole.draw_text(&line, &font(14, FAINT_INK, HPos::Left), (12, heading_height as i32 + 1))?;
            heading_height += SUBTITLE_LINE_HEIGHT;
        }
        content(&whole.split_vertically(heading_height).1)?;
        whole.present()?;
    }
    Ok(svg)
}

/// Breaks a subtitle into lines, after commas and semicolons.
fn wrap(subtitle: &str) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    let mut phrase = String::new();
    let mut words = subtitle.split_inclusive(' ').peekable();
    while let Some(word) = words.next() {
        phrase += word;
        if word.ends_with(", ") || word.ends_with("; ") || words.peek().is_none() {
            match lines.last_mut() {
                Some(line) if line.len() + phrase.len() <= SUBTITLE_LINE_CHARS => *line += &phrase,
                _ => lines.push(phrase.clone()),
            }
            phrase.clear();
        }
    }
    lines
}

fn legend<'a>(area: &Area<'_>, entries: impl Iterator<Item = (&'a str, RGBColor)>) -> Result<()> {
    for ((name, colour), y) in entries.zip((12..).step_by(18)) {
        area.draw(&Rectangle::new([(4, y - 5), (14, y + 5)], colour.filled()))?;
        area.draw_text(name, &font(14, INK, HPos::Left), (20, y))?;
    }
    Ok(())
}

fn font(size: u32, colour: RGBColor, side: HPos) -> TextStyle<'static> {
    ("sans-serif", size).into_font().color(&colour).pos(Pos::new(side, VPos::Center))
}
