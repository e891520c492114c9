#pragma once

#include "core/study/key_conversion.h"

namespace evenhand {

/// A study's keys are declared by calls to a visitor, in the order of the file. The reader, the writer, the range
/// checks, sweeps, the identity of results and the editor are each a visitor, so all follow the same declarations.
class KeyVisitor {
public:
    virtual ~KeyVisitor() = default;

    /// Declares the key that a member holds. Its default is the member's in a default-constructed owner.
    template <typename Owner, typename Member>
    void add(Owner& owner, Member Owner::*member, Key key) {
        static const Owner defaults{};
        key.hasDefaultValue = owner.*member == defaults.*member;
        addValue(owner.*member, std::move(key));
    }

    /// Declares a key whose value is not a member as it stands. The caller sets `hasDefaultValue`.
    template <typename Member>
    void addValue(Member& member, Key key) {
        if (key.type == KeyType::OfMember) {
            key.type = usualKeyType<Member>();
        }
        key.isOptional = isOptionalMember<Member>;
        KeyValue value = toKeyValue(member, key.words);
        if (visitValue(key, value)) {
            member = fromKeyValue<Member>(value, key.words);
        }
    }

    /// Declares an object that every study has. `declare` declares the keys within it.
    void addObject(const Key& key, const std::function<void()>& declare) { visitObject(key, true, declare); }

    /// Declares an object that a study may lack.
    template <typename Object, typename Declare>
    void addObject(std::optional<Object>& object, const Key& key, Declare declare) {
        visitObject(key, object.has_value(), [&] { declare(object ? *object : object.emplace()); });
    }

    /// Declares a list of objects. `declare` takes an item and its position.
    template <typename Item, typename Declare>
    void addList(std::vector<Item>& items, Key key, Declare declare) {
        key.hasDefaultValue = items.empty();
        visitList(key, items.size(), [&](size_t index) {
            if (index == items.size()) {
                items.emplace_back();
            }
            declare(items[index], index);
        });
    }

    /// Whether a file is being read, and its current object has this key.
    virtual bool fileHas(const std::string& /*name*/) { return false; }
    /// The same, if the value is an object or a list. Use these for a key that has two forms.
    virtual bool fileHasObject(const std::string& /*name*/) { return false; }
    virtual bool fileHasList(const std::string& /*name*/) { return false; }
    /// Whether a file is being read, and its current object lacks this key. Use it for a default that depends on
    /// other keys.
    virtual bool fileLacks(const std::string& /*name*/) { return false; }
    /// The place of the current object, such as `designs[2]`.
    const std::string& place() const { return place_; }

protected:
    /// Returns whether it changed the value.
    virtual bool visitValue(const Key& key, KeyValue& value) = 0;
    /// By default, these two visit all that the study has.
    virtual void visitObject(const Key& key, bool exists, const std::function<void()>& declare);
    virtual void visitList(const Key& key, size_t size, const std::function<void(size_t)>& declareItem);

    std::string placeOfKey(const Key& key) const;
    /// Calls `declare` with `place` as the current place.
    void enter(std::string place, const std::function<void()>& declare);

private:
    std::string place_;
};

} // namespace evenhand
