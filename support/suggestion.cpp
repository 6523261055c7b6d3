#include "support/suggestion.h"

#include <algorithm>
#include <cctype>
#include <numeric>
#include <vector>

namespace bc {
namespace {

constexpr size_t longest_name = 256;

bool are_alike(unsigned char a, unsigned char b) {
    return std::tolower(a) == std::tolower(b);
}

// The insertions, deletions, replacements and swaps of neighbours that turn `a` into `b`.
size_t edit_distance(std::string_view a, std::string_view b) {
    std::vector<size_t> older(b.size() + 1), previous(b.size() + 1), row(b.size() + 1);
    std::iota(row.begin(), row.end(), size_t{0});
    for (size_t i = 1; i <= a.size(); ++i) {
        older.swap(previous);
        previous.swap(row);
        row[0] = i;
        for (size_t j = 1; j <= b.size(); ++j) {
            const size_t replaced = previous[j - 1] + (are_alike(a[i - 1], b[j - 1]) ? 0 : 1);
            row[j] = std::min({replaced, previous[j] + 1, row[j - 1] + 1});
            const bool is_swap = i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1];
            if (is_swap) row[j] = std::min(row[j], older[j - 2] + 1);
        }
    }
    return row.back();
}

}  // namespace

Suggestion::Suggestion(std::string_view typed)
    : typed_(typed), distance_to_beat_(typed.size() > longest_name ? 0 : typed.size() / 3 + 1) {}

void Suggestion::consider(std::string_view candidate) {
    const size_t size_gap =
        std::max(candidate.size(), typed_.size()) - std::min(candidate.size(), typed_.size());
    if (size_gap >= distance_to_beat_ || candidate == typed_) return;
    const size_t distance = edit_distance(typed_, candidate);
    if (distance >= distance_to_beat_) return;
    distance_to_beat_ = distance;
    best_ = candidate;
}

}  // namespace bc
