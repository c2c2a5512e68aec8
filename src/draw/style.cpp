#include "draw/style.hpp"

#include <array>
#include <map>

namespace gm::draw {
namespace {

constexpr std::string_view kAlert = "#cf2e2e";
constexpr std::string_view kAddition = "#14803c";
constexpr std::string_view kChange = "#b86e00";
constexpr std::string_view kPaleAlert = "#e59a9a";

using Colours = std::map<std::string_view, std::string_view>;

constexpr std::array<std::pair<std::string_view, std::string_view>, 10> kElements = {{
    {"C", "#d5d9dd"},
    {"H", "#f6f7f8"},
    {"N", "#9dbdf5"},
    {"O", "#f7a39c"},
    {"S", "#f5e07a"},
    {"P", "#f9c085"},
    {"F", "#c6eba0"},
    {"Cl", "#98dc9a"},
    {"Br", "#d9a58f"},
    {"I", "#c9a5de"},
}};

// Enough for the amino acids and one more.
constexpr std::array<std::string_view, 21> kPalette = {
    "#a9cbee", "#fbc48c", "#a8dba0", "#f5a9a5", "#cdb7e6", "#f3e48b", "#96dcd5",
    "#f5bddd", "#d3b9a3", "#cfd4d9", "#cbdc7e", "#8fb0dd", "#eba46f", "#7fc6a4",
    "#dd94b4", "#aea4e0", "#dcc46c", "#c4ecf7", "#fde0cf", "#ddf1d0", "#eadff7"};

using Counts = std::map<std::string_view, size_t>;

// Nothing unless nearly all nodes are common elements. Proteins have some of the same letters.
Colours element_colours(const Counts& counts) {
    Colours colours(kElements.begin(), kElements.end());
    size_t common = 0;
    size_t rare = 0;
    for (const auto& [label, count] : counts) {
        (colours.try_emplace(label, "#8fd8d2").second ? rare : common) += count;
    }
    return common > 5 * rare ? colours : Colours();
}

Colours ranked_colours(const Counts& counts) {
    std::vector<std::pair<std::string_view, size_t>> ranked(counts.begin(), counts.end());
    std::ranges::stable_sort(ranked, [](const auto& a, const auto& b) { return a.second > b.second; });
    // Colour says nothing where labels seldom repeat, as with the genes of a pathway.
    const bool telling = ranked.size() <= 4 || ranked[ranked.size() / 3].second > 1;
    Colours colours;
    for (size_t rank = 0; rank < ranked.size(); ++rank) {
        colours[ranked[rank].first] = kPalette[telling && ranked.size() <= kPalette.size() ? rank : 0];
    }
    return colours;
}

}  // namespace

NodeStyle style_of(NodeRole role) {
    constexpr Stroke kOutline{"#49525b", 0.8};
    constexpr Font kFont{12, kInk};
    switch (role) {
        case NodeRole::Matched:
            return {"matched", {}, kOutline, kFont};
        case NodeRole::Relabelled:
            return {"matched relabelled", {}, {kInk, 2}, kFont};
        case NodeRole::Gap:
            return {"gap", "#fff", {kAlert, 1.4}, {12, kAlert}};
        case NodeRole::FarGap:
            return {"gap far", "#fff", {kPaleAlert, 1.2}, {5.5, kPaleAlert}};
        case NodeRole::Context:
            return {"context", "#e6e9ec", {}, {10, kPaleInk}};
        case NodeRole::Unchanged:
            return {"unchanged", "#eef0f2", kOutline, kFont};
        case NodeRole::Changed:
            return {"relabelled", "#ffe08a", {kChange, 2}, kFont};
        case NodeRole::Deleted:
            return {"deleted", "#fff", {kAlert, 1.6, true}, {12, kAlert}};
        case NodeRole::Inserted:
            return {"inserted", "#bff0cc", {kAddition, 2}, kFont};
        default:
            return {"plain", {}, kOutline, kFont};
    }
}

EdgeStyle style_of(EdgeRole role, bool dense) {
    const Stroke solid = dense ? Stroke{"#69737d", 0.9} : Stroke{"#39414a", 1.6};
    switch (role) {
        case EdgeRole::Context:
            return {"context", dense ? Stroke{"#d9dde1", 0.7} : Stroke{"#c3c9cf", 1.2}};
        case EdgeRole::FarMissing:
            return {"missing far", {kPaleAlert, 0.8, true}};
        case EdgeRole::Extra:
            return {"extra", {"#4f9be0", dense ? 0.9 : 1.2}};
        case EdgeRole::Kept:
            return {"kept", solid};
        case EdgeRole::Missing:
            return {"missing", {kAlert, dense ? 1.1 : 1.5, true}};
        case EdgeRole::Unchanged:
            return {"unchanged", {"#7b858f", dense ? 0.8 : 1.3}};
        case EdgeRole::Changed:
            return {"relabelled", {kChange, 2.2}};
        case EdgeRole::Deleted:
            return {"deleted", {kAlert, 1.8, true}};
        case EdgeRole::Inserted:
            return {"inserted", {kAddition, 2.2}};
        default:
            return {"plain", solid};
    }
}

std::string spectrum_colour(double place) {
    constexpr std::array<std::array<double, 3>, 7> kStops = {{{190, 168, 232},
                                                              {140, 184, 240},
                                                              {128, 214, 208},
                                                              {164, 220, 140},
                                                              {246, 228, 122},
                                                              {251, 186, 120},
                                                              {244, 154, 170}}};
    const double scaled = place * (kStops.size() - 1);
    const size_t stop = std::min(static_cast<size_t>(scaled), kStops.size() - 2);
    std::string colour = "#";
    for (size_t channel = 0; channel < 3; ++channel) {
        const long level =
            std::lround(std::lerp(kStops[stop][channel], kStops[stop + 1][channel], scaled - stop));
        for (const long digit : {level / 16, level % 16}) colour += "0123456789abcdef"[digit];
    }
    return colour;
}

void colour_by_label(Scene& scene) {
    Counts counts;
    for (const SceneNode& node : scene.nodes) {
        if (node.labelled) ++counts[node.label];
    }
    Colours colours = element_colours(counts);
    if (colours.empty()) colours = ranked_colours(counts);
    for (SceneNode& node : scene.nodes) node.colour = node.labelled ? colours.at(node.label) : "#eef0f2";
}

}  // namespace gm::draw
