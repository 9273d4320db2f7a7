; The LPU's data addresses.

KLEIN_BLOCK       = 0x00
KLEIN_KEY         = 0x10
KLEIN_SOURCE      = 0x1C
KLEIN_DESTINATION = 0x1D
KLEIN_LENGTH      = 0x1E
KLEIN_COMMAND     = 0x1F
DMA_SOURCE        = 0x4C
DMA_DESTINATION   = 0x4D
DMA_LENGTH        = 0x4E
DMA_COMMAND       = 0x4F
PORT              = 0x50
MESSAGE           = 0x60
MESSAGE_STATUS    = 0xEF

; KLEIN's commands.
OFB_BURST         = 1
ENCRYPT_BLOCK     = 2
