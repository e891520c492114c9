# What `cmake --install` and `cpack` do. The program holds its examples, lessons and manual, so it runs from any prefix.
include(GNUInstallDirs)
set(documents "${CMAKE_INSTALL_DATAROOTDIR}/doc/evenhand")
set(application_id org.evenhand.Evenhand)

set(CPACK_PACKAGE_VENDOR "The Evenhand project")
set(CPACK_PACKAGE_CONTACT "The Evenhand project <maintainers@evenhand.invalid>" CACHE STRING "The package's maintainer")
set(CPACK_PACKAGE_DESCRIPTION "Evenhand simulates allocation procedures, and charts their power, bias,
predictability and balance. It drafts protocol material, and teaches
randomization.")
set(CPACK_RESOURCE_FILE_LICENSE "${PROJECT_SOURCE_DIR}/LICENSE")

if(WIN32)
    include(windows/programs.cmake)
elseif(APPLE)
    include(deployment.cmake)
else()
    install(TARGETS evenhand)
    install(FILES ${application_id}.desktop DESTINATION "${CMAKE_INSTALL_DATAROOTDIR}/applications")
    install(FILES ${application_id}.metainfo.xml DESTINATION "${CMAKE_INSTALL_DATAROOTDIR}/metainfo")
    install(FILES "${PROJECT_SOURCE_DIR}/resources/icons/evenhand.png" RENAME ${application_id}.png
            DESTINATION "${CMAKE_INSTALL_DATAROOTDIR}/icons/hicolor/128x128/apps")
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS evenhand.1)
    file(ARCHIVE_CREATE OUTPUT "${CMAKE_CURRENT_BINARY_DIR}/evenhand.1.gz" PATHS "${CMAKE_CURRENT_SOURCE_DIR}/evenhand.1"
         FORMAT raw COMPRESSION GZip COMPRESSION_LEVEL 9)
    install(FILES "${CMAKE_CURRENT_BINARY_DIR}/evenhand.1.gz" DESTINATION "${CMAKE_INSTALL_MANDIR}/man1")

    set(CPACK_GENERATOR DEB)
    set(CPACK_STRIP_FILES ON)
    set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
    set(CPACK_DEBIAN_PACKAGE_SECTION science)
    set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
    # Loaded at run time, so no scan of the program finds them.
    set(CPACK_DEBIAN_PACKAGE_DEPENDS "qt6-qpa-plugins, qt6-wayland, fonts-dejavu-core")
endif()

install(FILES copyright "${PROJECT_SOURCE_DIR}/LICENSE" "${PROJECT_SOURCE_DIR}/README.md"
              "${PROJECT_SOURCE_DIR}/resources/data/CREDITS.txt" DESTINATION "${documents}")
install(DIRECTORY "${PROJECT_SOURCE_DIR}/docs" "${PROJECT_SOURCE_DIR}/resources/lessons" DESTINATION "${documents}")
# The notices of the libraries that are compiled in, as the build machine's packages have them.
foreach(library IN ITEMS libboost${Boost_VERSION_MAJOR}.${Boost_VERSION_MINOR} libcli11 liblemon librandom123 libeigen3 libfmt nlohmann-json3 libhwy)
    file(REAL_PATH "/usr/share/doc/${library}-dev/copyright" notice)
    install(FILES "${notice}" RENAME ${library}.txt DESTINATION "${documents}/third-party" OPTIONAL)
endforeach()
install(FILES /usr/share/doc/fonts-inter/copyright RENAME inter.txt DESTINATION "${documents}/third-party" OPTIONAL)
include(CPack)
