#pragma once

#include "core/study/key.h"

#include <algorithm>
#include <type_traits>

namespace evenhand {

/// Conversions between a member of a study and the value of its key.

template <typename Member>
inline constexpr bool isOptionalMember = false;
template <typename Member>
inline constexpr bool isOptionalMember<std::optional<Member>> = true;

template <typename Member>
constexpr KeyType usualKeyType() {
    if constexpr (isOptionalMember<Member>) {
        return usualKeyType<typename Member::value_type>();
    } else if constexpr (std::is_enum_v<Member>) {
        return KeyType::Choice;
    } else if constexpr (std::is_same_v<Member, bool>) {
        return KeyType::Flag;
    } else if constexpr (std::is_same_v<Member, double>) {
        return KeyType::Number;
    } else if constexpr (std::is_same_v<Member, int>) {
        return KeyType::WholeNumber;
    } else if constexpr (std::is_same_v<Member, std::uint64_t>) {
        return KeyType::Seed;
    } else if constexpr (std::is_same_v<Member, std::string>) {
        return KeyType::Text;
    } else if constexpr (std::is_same_v<Member, Numbers>) {
        return KeyType::NumberList;
    } else if constexpr (std::is_same_v<Member, std::vector<int>>) {
        return KeyType::RatioParts;
    } else if constexpr (std::is_same_v<Member, std::vector<std::vector<int>>>) {
        return KeyType::RatioList;
    } else if constexpr (std::is_same_v<Member, Names>) {
        return KeyType::TextList;
    } else if constexpr (std::is_same_v<Member, std::vector<Names>>) {
        return KeyType::TextLists;
    } else if constexpr (std::is_same_v<Member, std::vector<MergedLevel>>) {
        return KeyType::MergedLevels;
    } else if constexpr (std::is_same_v<Member, Codes>) {
        return KeyType::Codes;
    } else if constexpr (std::is_same_v<Member, LabelsByName>) {
        return KeyType::LabelsByName;
    } else {
        static_assert(std::is_same_v<Member, CodesByFactor>, "No type of key suits this member.");
        return KeyType::CodesByFactor;
    }
}

template <typename Member>
KeyValue toKeyValue(const Member& member, const Names& words) {
    if constexpr (isOptionalMember<Member>) {
        return member ? toKeyValue(*member, words) : KeyValue();
    } else if constexpr (std::is_enum_v<Member>) {
        return words[static_cast<size_t>(member)];
    } else if constexpr (std::is_same_v<Member, int>) {
        return static_cast<double>(member);
    } else if constexpr (std::is_same_v<Member, std::vector<int>>) {
        return Numbers(member.begin(), member.end());
    } else if constexpr (std::is_same_v<Member, std::vector<std::vector<int>>>) {
        std::vector<Numbers> lists;
        lists.reserve(member.size());
        for (const std::vector<int>& list : member) {
            lists.emplace_back(list.begin(), list.end());
        }
        return lists;
    } else {
        return member;
    }
}

template <typename Member>
Member fromKeyValue(const KeyValue& value, const Names& words) {
    if constexpr (isOptionalMember<Member>) {
        if (std::holds_alternative<std::monostate>(value)) {
            return std::nullopt;
        }
        return fromKeyValue<typename Member::value_type>(value, words);
    } else if constexpr (std::is_enum_v<Member>) {
        return static_cast<Member>(std::ranges::find(words, std::get<std::string>(value)) - words.begin());
    } else if constexpr (std::is_same_v<Member, int>) {
        return static_cast<int>(std::get<double>(value));
    } else if constexpr (std::is_same_v<Member, std::vector<int>>) {
        const auto& numbers = std::get<Numbers>(value);
        return Member(numbers.begin(), numbers.end());
    } else if constexpr (std::is_same_v<Member, std::vector<std::vector<int>>>) {
        Member lists;
        for (const Numbers& list : std::get<std::vector<Numbers>>(value)) {
            lists.emplace_back(list.begin(), list.end());
        }
        return lists;
    } else {
        return std::get<Member>(value);
    }
}

} // namespace evenhand
