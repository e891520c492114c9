# Gives both programs their icon and version, and installs them with the notices of the libraries that they contain.
set(documents doc)
find_program(ICOTOOL icotool REQUIRED)
execute_process(COMMAND "${ICOTOOL}" --create --output "${PROJECT_BINARY_DIR}/evenhand.ico"
                        "${PROJECT_SOURCE_DIR}/resources/icons/evenhand.png" COMMAND_ERROR_IS_FATAL ANY)
configure_file(windows/evenhand.rc.in evenhand.rc @ONLY)
add_library(windows_resources OBJECT "${CMAKE_CURRENT_BINARY_DIR}/evenhand.rc")
foreach(program IN ITEMS evenhand evenhand_console)
    target_link_libraries(${program} PRIVATE windows_resources)
    install(TARGETS ${program} RUNTIME DESTINATION .)
endforeach()

configure_file(windows/SOURCE.txt.in SOURCE.txt @ONLY NEWLINE_STYLE CRLF)
install(FILES "${CMAKE_CURRENT_BINARY_DIR}/SOURCE.txt" DESTINATION "${documents}")
install(DIRECTORY "${CMAKE_PREFIX_PATH}/licences/" DESTINATION "${documents}/third-party")
foreach(package IN ITEMS libz-mingw-w64 mingw-w64-common gcc-mingw-w64-base)
    install(FILES "/usr/share/doc/${package}/copyright" RENAME ${package}.txt DESTINATION "${documents}/third-party")
endforeach()
# Debian's notices refer to these.
foreach(licence IN ITEMS Apache-2.0 LGPL-2 LGPL-2.1 LGPL-3 MPL-2.0)
    install(FILES "/usr/share/common-licenses/${licence}" RENAME ${licence}.txt DESTINATION "${documents}/third-party")
endforeach()
