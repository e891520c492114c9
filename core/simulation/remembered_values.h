#pragma once

#include "core/base/value.h"

#include <functional>
#include <map>
#include <mutex>

namespace evenhand {

/// Values that take long to find, kept for later plans. Any thread may use it.
template <typename Key>
class RememberedValues {
public:
    bool has(const Key& key) {
        const std::scoped_lock lock(mutex_);
        return values_.contains(key);
    }

    Value valueOf(const Key& key, const std::function<Value()>& find) {
        std::unique_lock lock(mutex_);
        if (const auto known = values_.find(key); known != values_.end()) {
            return known->second;
        }
        lock.unlock();
        const Value value = find();
        lock.lock();
        return values_[key] = value;
    }

    void remember(const Key& key, const Value& value) {
        const std::scoped_lock lock(mutex_);
        values_[key] = value;
    }

private:
    std::mutex mutex_;
    std::map<Key, Value> values_;
};

} // namespace evenhand
