# A script: writes VERSION and the commit of SOURCE to the header OUTPUT, if they have changed.

set(commit "$Format:%h$")  # git archive fills this in.
if(EXISTS ${SOURCE}/.git)
  execute_process(COMMAND git -C ${SOURCE} describe --always --dirty --exclude=*
                  OUTPUT_VARIABLE commit OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
endif()
if(NOT commit MATCHES "^[0-9a-f]+")
  set(commit unknown)
endif()

file(CONFIGURE OUTPUT ${OUTPUT} CONTENT [[
#define UCMF_VERSION "@VERSION@"
#define UCMF_COMMIT "@commit@"
]])
