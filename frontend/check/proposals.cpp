#include "frontend/check/proposals.h"

#include <algorithm>
#include <utility>

namespace bc::frontend {

Function* Proposals::find_instance(const WordKey& key) const {
    const auto found = std::ranges::find(instances_, key, &Instance::key);
    return found == instances_.end() ? nullptr : found->function;
}

Data* Proposals::find_info(const Type& type) const {
    const auto found = std::ranges::find_if(
        infos_, [&](const Data* record) { return same(record->describes, &type); });
    return found == infos_.end() ? nullptr : *found;
}

void Proposals::add_instance(WordKey key, Function& instance) {
    instance.is_proposed = true;
    instances_.push_back({std::move(key), &instance});
}

void Proposals::add_info(Data& record) {
    record.is_proposed = true;
    infos_.push_back(&record);
}

bool Proposals::adopt(WordMap<Function>& instances, Arena& arena) const {
    const auto memo_of = [](const Data* record) -> Data*& {
        return record->describes->canonical->memo.info;
    };
    if (std::ranges::any_of(infos_, memo_of) ||
        std::ranges::any_of(instances_,
                            [&](const Instance& made) { return instances.find(made.key); }))
        return false;
    for (const auto& [key, function] : instances_) {
        function->is_proposed = false;
        instances.insert(key, function, arena);
    }
    for (Data* record : infos_) {
        record->is_proposed = false;
        memo_of(record) = record;
    }
    return true;
}

}  // namespace bc::frontend
