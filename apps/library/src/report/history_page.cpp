#include "report/history_page.hpp"

#include <fmt/core.h>

#include <cmath>
#include <numbers>

#include "report/html.hpp"

namespace weft {
namespace {

constexpr std::string_view history_style = R"css(
.exhibit { display: flex; flex-wrap: wrap; align-items: center; gap: 0.5rem 2rem; }
.exhibit > * { flex: 1 1 22rem; min-width: 0; }
h2 small { margin-left: 0.5rem; font-size: inherit; }
li { margin-bottom: 0.5rem; }
li small { display: block; }
svg { max-width: 34rem; background: var(--panel); border-radius: 6px; }
svg text { fill: var(--ink); font-size: 13px; text-anchor: middle; dominant-baseline: central; }
svg circle { fill: var(--paper); stroke: var(--faint); stroke-width: 1.5; }
.arc { fill: none; stroke: var(--bad); stroke-width: 2; }
.anti { stroke-dasharray: 6 4; }
.tip { fill: var(--bad); }
)css";

constexpr std::size_t most_updates_drawn = 12;
constexpr double ring_radius = 130;
constexpr double update_radius = 25;

/// Cuts between characters.
std::string label_of(const std::string& text, std::size_t most_bytes) {
  if (text.size() <= most_bytes) return html_text(text);
  while (most_bytes > 0 && (static_cast<unsigned char>(text[most_bytes]) & 0xc0) == 0x80)
    --most_bytes;
  return html_text(text.substr(0, most_bytes) + "...");
}

/// Angles run clockwise from the left.
std::pair<double, double> on_ring(double angle, double radius = ring_radius) {
  return {-radius * std::cos(angle), -radius * std::sin(angle)};
}

std::string draw_update(double angle, const std::string& label) {
  const auto [x, y] = on_ring(angle);
  return fmt::format(R"(<circle cx="{0:.1f}" cy="{1:.1f}" r="{2}"/>)"
                     R"(<text x="{0:.1f}" y="{1:.1f}">{3}</text>)",
                     x, y, update_radius, label_of(label, 10));
}

std::string draw_arc(double from, double to, const sim::WitnessStep& step) {
  const double margin = (update_radius + 2) / ring_radius;
  const double tip = 8 / ring_radius;
  const auto [x1, y1] = on_ring(from + margin);
  const auto [x2, y2] = on_ring(to - margin - tip);
  const double middle = (from + to) / 2;
  const auto [x, y] = on_ring(middle, ring_radius + 18 + 50 * std::abs(std::cos(middle)));
  const auto corner = [](std::pair<double, double> point) {
    return fmt::format("{:.1f},{:.1f} ", point.first, point.second);
  };
  return fmt::format(
      R"(<path class="arc{0}" d="M{1:.1f} {2:.1f}A{3} {3} 0 0 1 {4:.1f} {5:.1f}"/>)"
      R"(<polygon class="tip" points="{6}"/><text x="{7:.1f}" y="{8:.1f}">{9} {10}</text>)",
      step.arc == "rw" ? " anti" : "", x1, y1, ring_radius, x2, y2,
      corner(on_ring(to - margin)) + corner(on_ring(to - margin - tip, ring_radius + 5)) +
          corner(on_ring(to - margin - tip, ring_radius - 5)),
      x, y, html_text(step.arc), label_of(step.key, 12));
}

/// In a long cycle, the last circle stands for the rest.
std::string draw_cycle(const sim::Witness& cycle) {
  const std::size_t length = cycle.steps.size() + cycle.steps_left_out;
  const std::size_t drawn = std::min(length, most_updates_drawn);
  const double turn = 2 * std::numbers::pi / static_cast<double>(drawn);
  std::string svg = R"(<svg viewBox="-270 -170 540 340" role="img" aria-label="The cycle">)";
  for (std::size_t i = 0; i < drawn; ++i) {
    const double angle = turn * static_cast<double>(i);
    const sim::WitnessStep& step = cycle.steps[i];
    const bool is_rest = i + 1 == drawn && length > drawn;
    svg += draw_update(
        angle, is_rest ? fmt::format("+{}", length - i) : step.who.substr(step.who.rfind(' ') + 1));
    svg += draw_arc(angle, angle + turn, is_rest ? sim::WitnessStep() : step) + '\n';
  }
  return svg + "</svg>\n";
}

std::string html_of_exhibit(const HistoryStory::Exhibit& exhibit) {
  const sim::Witness& witness = exhibit.witness;
  std::string html =
      fmt::format("<section><h2>{} <small>{}</small></h2>\n<div class=\"exhibit\">{}<ol>\n",
                  html_text(exhibit.name), html_text(exhibit.meaning),
                  witness.is_cycle ? draw_cycle(witness) : "");
  for (const sim::WitnessStep& step : witness.steps) {
    html += fmt::format("<li><b>{}</b> {}<small>{}</small></li>\n", html_text(step.who),
                        label_of(step.did, 2000), label_of(step.details, 200));
  }
  if (witness.steps_left_out > 0)
    html += fmt::format("<li>and {} more, back to the first</li>\n", witness.steps_left_out);
  return html + "</ol></div></section>\n";
}

}  // namespace

std::string page_of(const HistoryStory& story) {
  std::string body = fmt::format(
      "<header class=\"{}\"><p id=\"title\">{}</p><h1>{}</h1></header>\n<h2>Levels</h2>\n<dl>\n",
      story.is_bad ? "bad" : "good", html_text(story.path), html_text(story.verdict));
  for (const auto& [label, text] : story.facts)
    body += fmt::format("<dt>{}</dt><dd>{}</dd>\n", html_text(label), html_text(text));
  body += "</dl>\n";
  for (const std::string& note : story.notes) body += "<p>" + html_text(note) + "</p>\n";
  bool has_cycle = false;
  for (const HistoryStory::Exhibit& exhibit : story.exhibits) {
    body += html_of_exhibit(exhibit);
    has_cycle |= exhibit.witness.is_cycle;
  }
  if (has_cycle) {
    body +=
        "<p class=\"hint\">An arrow's head must come after its tail. ww: both wrote the datum. wr: "
        "the head read what the tail wrote. rw, an anti-dependency: the tail did not see what the "
        "head wrote. time: the tail ended before the head began.</p>\n";
  }
  return html_page("Weft: " + story.path, history_style, body);
}

}  // namespace weft
