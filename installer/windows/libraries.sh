# shellcheck shell=bash
# Cross-builds the libraries as static ones, from Debian's sources. A finished library is not built again, and one that
# was broken off continues.

cache=${EVENHAND_WINDOWS_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/evenhand/windows}
prefix=$cache/prefix
host=x86_64-w64-mingw32
cross_options=(-DCMAKE_BUILD_TYPE=Release "-DCMAKE_TOOLCHAIN_FILE=${root:?}/installer/windows/toolchain.cmake"
    "-DCMAKE_FIND_ROOT_PATH=$prefix" "-DCMAKE_PREFIX_PATH=$prefix")

# apt with source lists of its own, so that the system's lists stay as they are and no root rights are needed.
source_apt() {
    apt-get -o Dir::Etc::sourcelist=/dev/null -o "Dir::Etc::sourceparts=$cache/apt" \
        -o "Dir::State::lists=$cache/apt/lists" -o "Dir::Cache=$cache/apt" "$@"
}

update_source_lists() {
    [[ -z ${lists_are_new:-} ]] || return 0
    mkdir -p "$cache/apt/lists/partial"
    # shellcheck disable=SC2016 # apt expands these.
    apt-get indextargets --format 'deb-src $(REPO_URI) $(RELEASE) $(COMPONENT)' 'Origin: Debian' \
        'Identifier: Packages' | sort -u >"$cache/apt/debian.list"
    source_apt update
    lists_are_new=true
}

# fetch PACKAGE: unpacks its source in $cache/source/PACKAGE. Fails if the mirror does not have it.
fetch() {
    local target=$cache/source/$1 download=$cache/download/$1
    [[ ! -d $target ]] || return 0
    update_source_lists
    rm -rf "$download"
    mkdir -p "$download" "$cache/source"
    if (cd "$download" && source_apt source --download-only "$1"); then
        dpkg-source --no-check -x "$download"/*.dsc "$download/unpacked" || return 1
    elif (cd "$download" && source_apt source --download-only --tar-only "$1"); then
        echo "Debian's changes to $1 could not be fetched, so its authors' version is used."
        mkdir "$download/unpacked"
        tar -xf "$download"/*.orig.tar.?z -C "$download/unpacked" --strip-components 1 || return 1
    else
        return 1
    fi
    mv "$download/unpacked" "$target"
}

# with_cmake SOURCE NAME OPTION...
with_cmake() {
    local folder=$cache/build/$2
    [[ -f $folder/build.ninja ]] || cmake -S "$1" -B "$folder" -G Ninja "${cross_options[@]}" \
        "-DCMAKE_INSTALL_PREFIX=$prefix" -DBUILD_SHARED_LIBS=OFF -DBUILD_TESTING=OFF "${@:3}"
    cmake --build "$folder" --parallel "$(nproc)"
    cmake --install "$folder"
}

# with_configure FOLDERS OPTION...: builds and installs these folders of the present source.
with_configure() {
    [[ -x configure ]] || autoreconf --install --force
    [[ -f config.status ]] || ./configure "--host=$host" "CC=$host-gcc-posix" "--prefix=$prefix" --disable-shared \
        --disable-nls PKG_CONFIG_LIBDIR=/nonexistent "${@:2}"
    local folder
    for folder in $1; do
        make -C "$folder" -j "$(nproc)" install
    done
}

# from_c_files LIBRARY HEADER FILE...: for a library whose own build cannot cross-compile.
from_c_files() {
    "$host-gcc-posix" -O2 -I. -c "${@:3}"
    "$host-ar" rcs "$prefix/lib/lib$1.a" ./*.o
    cp "$2" "$prefix/include"
}

build_qt6-base() {
    # Tablets need a header that Debian removes, because it is not free.
    local off=(network sql dbus xml concurrent testlib pkg_config vulkan jpeg gif system_zlib tabletevent)
    off=("${off[@]/#/-DFEATURE_}")
    with_cmake . qt6-base -DINPUT_opengl=no -DFEATURE_optimize_size=ON -DQT_BUILD_EXAMPLES=OFF -DQT_BUILD_TESTS=OFF \
        "${off[@]/%/=OFF}"
}

build_qt6-svg() {
    with_cmake . qt6-svg
}

build_qcustomplot() {
    with_cmake "$root/installer/windows/qcustomplot" qcustomplot "-DSOURCE=$PWD"
}

build_highway() {
    with_cmake . highway -DHWY_ENABLE_CONTRIB=OFF -DHWY_ENABLE_EXAMPLES=OFF -DHWY_ENABLE_TESTS=OFF
}

build_fmtlib() {
    with_cmake . fmtlib -DFMT_DOC=OFF -DFMT_TEST=OFF
}

build_libzip() {
    local off=(ENABLE_{COMMONCRYPTO,GNUTLS,MBEDTLS,OPENSSL,WINDOWS_CRYPTO,BZIP2,LZMA} BUILD_{TOOLS,REGRESS,EXAMPLES,DOC})
    off=("${off[@]/#/-D}")
    with_cmake . libzip "${off[@]/%/=OFF}"
}

build_libcsv() {
    from_c_files csv csv.h libcsv.c
}

build_bzip2() {
    from_c_files bz2 bzlib.h {blocksort,bzlib,compress,crctable,decompress,huffman,randtable}.c
}

build_xz-utils() {
    with_configure src/liblzma
}

build_readstat() {
    with_configure .
}

# Without UNICODE it opens files by narrow paths, which lose non-Latin letters.
build_libolecf() {
    with_configure "include common libcerror libcthreads libcdata libclocale libcnotify libcsplit libuna libcfile
        libcpath libbfio libfdatetime libfguid libfole libfvalue libfwps libolecf" --disable-multi-threading-support \
        --enable-wide-character-type 'CPPFLAGS=-DUNICODE -D_UNICODE'
}

# These are only headers, so Debian's own packages serve for Windows too.
link_header_libraries() {
    local path
    for path in include/{boost,CLI,eigen3,lemon,nlohmann,Random123} share/eigen3 share/cmake/{CLI11,nlohmann_json}; do
        mkdir -p "$prefix/$(dirname "$path")"
        [[ -e $prefix/$path ]] || cp -rL "/usr/$path" "$prefix/$path"
    done
}

# library PACKAGE [optional]
library() {
    [[ ! -f $cache/done/$1 ]] || return 0
    echo "Building $1 for Windows. The log is $cache/logs/$1.log" >&2
    if ! fetch "$1" >"$cache/logs/$1.log" 2>&1; then
        if [[ ${2:-} == optional ]]; then
            echo "The source of $1 could not be fetched. Evenhand is built without it." >&2
            return 0
        fi
        echo "The source of $1 could not be fetched. Its log says why." >&2
        exit 1
    fi
    (
        cd "$cache/source/$1"
        "build_$1"
    ) >>"$cache/logs/$1.log" 2>&1
    local notice
    for notice in debian/copyright COPYING COPYING.LESSER; do
        [[ ! -f $cache/source/$1/$notice ]] || cat "$cache/source/$1/$notice"
    done >"$prefix/licences/$1.txt"
    touch "$cache/done/$1"
}

# pack_sources ARCHIVE: Evenhand and the fetched libraries. The others come as Debian packages, whose versions it lists.
pack_sources() {
    local stage=$cache/stage
    rm -rf "$stage"
    mkdir -p "$stage/evenhand"
    cp -r "$root"/{CMakeLists.txt,LICENSE,README.md,app,core,docs,installer,resources,tests,ui} "$stage/evenhand"
    cp -rl "$cache/download" "$stage/libraries"
    {
        echo "These are built in from Debian's packages. For a source, run: apt-get source NAME=VERSION"
        # shellcheck disable=SC2016 # dpkg-query expands these.
        dpkg-query -W -f='${source:Package}=${source:Version}\n' 'libboost*[0-9]-dev' libcli11-dev libeigen3-dev \
            liblemon-dev librandom123-dev nlohmann-json3-dev fonts-inter libz-mingw-w64-dev mingw-w64-common gcc-mingw-w64-base |
            grep -v '=$' | sort -u
    } >"$stage/libraries/debian-packages.txt"
    tar -czf "$1" -C "$stage" evenhand libraries
    rm -rf "$stage"
}

build_libraries() {
    mkdir -p "$cache"/{done,logs} "$prefix"/{include,lib,licences}
    link_header_libraries
    local name
    for name in qt6-base qcustomplot highway fmtlib libzip libcsv bzip2 xz-utils; do
        library "$name"
    done
    for name in qt6-svg readstat libolecf; do
        library "$name" optional
    done
}
