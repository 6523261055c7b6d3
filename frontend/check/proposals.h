// What a speculating thread has made for the shared state. Only that thread sees it, until the
// body's turn comes and it is adopted. If an earlier body has made one of the same things by then,
// the speculation is void.
#pragma once

#include <vector>

#include "frontend/program/statics.h"
#include "support/prefetch.h"
#include "support/word_map.h"

namespace bc::frontend {

class Proposals {
public:
    // They are searched one by one, so a body that needs more gives up.
    bool is_full() const { return instances_.size() + infos_.size() == 64; }

    Function* find_instance(const WordKey& key) const;
    Data* find_info(const Type& type) const;
    void add_instance(WordKey key, Function& instance);
    void add_info(Data& record);

    void prefetch() const { bc::prefetch(std::span(instances_)); }
    // All or nothing.
    bool adopt(WordMap<Function>& instances, Arena& arena) const;

private:
    struct Instance {
        WordKey key;
        Function* function;
    };

    std::vector<Instance> instances_;
    std::vector<Data*> infos_;
};

}  // namespace bc::frontend
